#include "cmd/ctg-movement/hearts.h"

#include "core/array.h"
#include "formats/input/reader.h"

bool derive_heart(ctg_record *record, const ctg_analysis *analysis, ctg_error *error) {
    unsigned kinds = ctg_available_kinds(record, analysis, error);
    return kinds && ctg_derive(record, analysis, kinds, error);
}

static bool keep(heart_file *hearts, ctg_record *record, ctg_error *error) {
    if (!CTG_RESERVE(hearts->records, hearts->capacity, hearts->count + 1, error))
        return false;
    ctg_record *kept = &hearts->records[hearts->count++];
    *kept = (ctg_record){.kinds = record->kinds & (CTG_BEATS | CTG_TRACE),
                         .beats = record->beats,
                         .trace = record->trace};
    memcpy(kept->name, record->name, sizeof kept->name);
    record->beats = (ctg_beats){0};
    record->trace = (ctg_trace){0};
    return true;
}

bool heart_file_read(heart_file *hearts, const char *path, const ctg_analysis *analysis,
                     const cli_settings *settings) {
    const ctg_read_options as_it_is = cli_default_settings().reading;
    ctg_error error = {0, "holds no record"};
    ctg_reader *reader = ctg_reader_open(path, NULL, &as_it_is, &error);
    ctg_record *record;
    ctg_read next = CTG_READ_FAILED;
    while (reader && (next = ctg_reader_next(reader, &record, &error)) == CTG_READ_OK &&
           derive_heart(record, analysis, &error) && keep(hearts, record, &error))
        cli_warnings(&settings->messages, path, &record->warnings, NULL);
    if (reader)
        ctg_reader_close(reader);
    hearts->is_unclaimed = hearts->count == 1 && !settings->is_cohort;
    if (next != CTG_READ_END)
        cli_error(&settings->messages, path, &error);
    return next == CTG_READ_END;
}

const ctg_record *heart_file_find(heart_file *hearts, const char *name, ctg_error *error) {
    if (hearts->is_unclaimed) {
        hearts->is_unclaimed = false;
        return hearts->records;
    }
    for (size_t i = 0; i < hearts->count; i++)
        if (strcmp(hearts->records[i].name, name) == 0)
            return &hearts->records[i];
    ctg_error_set(error, 0, "--heart holds no record '%s'; with several, the names must match",
                  name);
    return NULL;
}

void heart_file_clear(heart_file *hearts) {
    for (size_t i = 0; i < hearts->count; i++)
        ctg_record_clear(&hearts->records[i]);
    free(hearts->records);
    *hearts = (heart_file){0};
}
