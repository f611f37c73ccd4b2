/* What the parts of ctg-report share. */
#ifndef CTG_CMD_REPORT_H
#define CTG_CMD_REPORT_H

#include "analysis/hrv/columns.h"
#include "cmd/common/settings.h"
#include "formats/drawing/write.h"
#include "formats/study/settings.h"

/** An option that is not at its default, as it would be typed. */
typedef struct {
    char text[256];
} report_option;

typedef struct {
    cli_settings shared;
    int format; /**< A ctg_picture_format, or -1 until it is settled. */
    double cm_per_min;
    bool shows_patient, trusts_beats, finds_movements;
    const char *events_path;

    const char *signal_channels;
    double signal_from_s, signal_length_s;
    struct report_analyses *analyses;

    bool compares;
    ctg_compare_settings compare;

    report_option changed[CTG_MAX_OPTIONS];
    size_t changed_count;
} report_settings;

/* Each draws the operands, reports what goes wrong, and returns the exit status. */
int report_records(const cli_command *command, report_settings *settings);
int report_comparisons(const cli_command *command, report_settings *settings);

#endif
