#include "formats/run/metadata_columns.h"

#include <string.h>

#include "core/metadata.h"
#include "formats/edf/identification.h"
#include "formats/input/ranges.h"
#include "formats/input/reader.h"

/* Only WFDB has keys of its own. EDF's are fixed, and a pipe may turn out to hold EDF. */
static bool read_keys(const ctg_settings *settings, const char *path, ctg_metadata *facts,
                      ctg_error *error) {
    if (ctg_is_read_once(path))
        return edf_read_identification("", "", facts, error);
    ctg_read_options reading = settings->reading;
    reading.metadata = facts;
    ctg_error ignored;
    ctg_reader *reader = ctg_reader_open_as(path, NULL, &reading, &ignored);
    const char *format = reader ? ctg_reader_format(reader) : "";
    ctg_record *record;
    if (strcmp(format, "wfdb") == 0)
        ctg_reader_next(reader, &record, &ignored);
    bool done = strcmp(format, "edf") != 0 || edf_read_identification("", "", facts, error);
    ctg_reader_close(reader);
    return done;
}

bool ctg_find_metadata_columns(const ctg_settings *settings, const ctg_inputs *inputs) {
    ctg_metadata *columns = settings->metadata_columns;
    ctg_error error;
    bool done = true;
    for (size_t i = 0; columns && done && i < inputs->count; i++) {
        ctg_metadata facts = {.keeps_personal = columns->keeps_personal};
        done = read_keys(settings, inputs->paths[i], &facts, &error) &&
               ctg_metadata_widen(columns, &facts, &error);
        ctg_metadata_clear(&facts);
    }
    return done || ctg_report_error(settings->observer, NULL, &error);
}
