#include "formats/study/movement_search.h"

#include <string.h>

static ctg_movement_source source_named(const char *name) {
    for (ctg_movement_source source = CTG_MOVEMENT_ARRAY; name && source <= CTG_MOVEMENT_MARKER;
         source++)
        if (strcmp(name, ctg_movement_source_name(source)) == 0)
            return source;
    return CTG_MOVEMENT_AUTO;
}

bool ctg_is_movement_only_source(const char *source) {
    ctg_movement_source named = source_named(source);
    return named == CTG_MOVEMENT_ARRAY || named == CTG_MOVEMENT_ACCEL ||
           named == CTG_MOVEMENT_MARKER;
}

bool ctg_find_movements(ctg_record *record, ctg_analysis analysis, ctg_error *error) {
    ctg_movement_options options = ctg_movement_defaults();
    if ((options.source = source_named(analysis.source)) != CTG_MOVEMENT_AUTO)
        analysis.source = NULL;
    ctg_movement *movement = ctg_movement_new(&options, NULL, NULL, error);
    ctg_movement_summary summary;
    bool done = movement && ctg_movement_read(movement, record, &analysis, false, error) &&
                ctg_movement_finish(movement, &summary, &record->warnings, error);
    if (done && !(summary.signal_s > summary.duration_s / 2))
        ctg_warn(&record->warnings,
                 "only %.0f of %.0f s are usable; movements in the rest count "
                 "as missed",
                 summary.signal_s, summary.duration_s);
    ctg_events_clear(&record->events);
    for (size_t i = 0; done && i < ctg_movement_events(movement)->count; i++) {
        const ctg_event *event = &ctg_movement_events(movement)->items[i];
        done = ctg_events_add(&record->events, event->kind, event->type, event->start_s,
                              event->end_s, error) != NULL;
    }
    if (done) {
        record->source = ctg_movement_source_name(summary.source);
        record->method = NULL;
    }
    ctg_movement_free(movement);
    return done;
}
