#include "analysis/movement/heart_file.h"

#include "core/array.h"

bool ctg_derive_heart(ctg_record *record, const ctg_analysis *analysis, ctg_error *error) {
    unsigned kinds = ctg_available_kinds(record, analysis, error);
    return kinds && ctg_derive(record, analysis, kinds, error);
}

static bool keep(void *context, ctg_record *record, ctg_error *error) {
    ctg_heart_file *hearts = context;
    if (!ctg_derive_heart(record, &hearts->analysis, error) ||
        !CTG_RESERVE(hearts->records, hearts->capacity, hearts->count + 1, error))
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

bool ctg_heart_file_read(ctg_heart_file *hearts, const char *path, const ctg_analysis *analysis,
                         const ctg_settings *settings) {
    hearts->analysis = *analysis;
    bool done = settings->read_records(settings, path, keep, hearts);
    hearts->is_unclaimed = ctg_allocate(1, sizeof *hearts->is_unclaimed, NULL);
    if (hearts->is_unclaimed)
        *hearts->is_unclaimed = hearts->count == 1 && !settings->is_cohort;
    return done;
}

const ctg_record *ctg_heart_file_find(const ctg_heart_file *hearts, const char *name,
                                      ctg_error *error) {
    if (hearts->is_unclaimed && *hearts->is_unclaimed) {
        *hearts->is_unclaimed = false;
        return hearts->records;
    }
    for (size_t i = 0; i < hearts->count; i++)
        if (strcmp(hearts->records[i].name, name) == 0)
            return &hearts->records[i];
    ctg_error_set(error, 0, "`heart` holds no record '%s'; with several, the names must match",
                  name);
    return NULL;
}

void ctg_heart_file_clear(ctg_heart_file *hearts) {
    for (size_t i = 0; i < hearts->count; i++)
        ctg_record_clear(&hearts->records[i]);
    free(hearts->records);
    free(hearts->is_unclaimed);
    *hearts = (ctg_heart_file){0};
}
