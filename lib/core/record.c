#include "ctg/record.h"

void ctg_record_clear(ctg_record *record) {
    ctg_beats_clear(&record->beats);
    ctg_trace_clear(&record->trace);
    ctg_events_clear(&record->events);
    ctg_warnings_clear(&record->warnings);
    *record = (ctg_record){0};
}
