/* Where reports go: one file, or a folder with a file for each and an index. */
#ifndef CTG_CMD_REPORT_DESTINATION_H
#define CTG_CMD_REPORT_DESTINATION_H

#include "cmd/ctg-report/report.h"
#include "formats/output.h"

#define REPORT_INDEX "index.html"

struct report_destination {
    const report_settings *settings;
    ctg_picture_format format;
    bool is_folder;
    char **names; /**< Of the folder's files so far. */
    size_t name_count, name_capacity;

    ctg_output output; /**< The one file, which appears only on report_finish(). */
    bool has_written;
    char path[PATH_MAX]; /**< What was last written, or failed to be. */
};

/** Decides between file and folder, and on the format. False is a mistake on the command line. */
bool report_choose_destination(report_destination *destination, const report_settings *settings,
                               ctg_error *error);

/** Opens the file or makes the folder. */
bool report_open(report_destination *destination, ctg_error *error);

/** Writes a record's report. `file_name` is set to its name in the folder, or to NULL. */
bool report_write(report_destination *destination, ctg_document *document, const char *record,
                  const char **file_name, ctg_error *error);

/** Writes the folder's index, or the one file. */
bool report_write_index(report_destination *destination, ctg_document *document, ctg_error *error);

/** Keeps the one file if it was written and is still wanted, and frees the rest. */
bool report_finish(report_destination *destination, ctg_error *error);

#endif
