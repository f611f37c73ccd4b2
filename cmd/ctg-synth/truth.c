#include "cmd/ctg-synth/truth.h"

#include <string.h>
#include <unistd.h>

#include "core/rows.h"
#include "formats/tables/table.h"

typedef struct {
    const char *ending;
    ctg_record *record;
    unsigned kind; /* CTG_BEATS or CTG_EVENTS. */
    bool applies;
} truth_file;

static bool write_file(ctg_output *output, const char *path, const truth_file *file,
                       ctg_error *error) {
    if (!ctg_output_open(output, path, false, error))
        return false;
    ctg_writer table = ctg_writer_on(output->file, NULL, CTG_CSV);
    bool done = file->kind == CTG_BEATS
                    ? ctg_write_beats(&table.sink, file->record, error)
                    : ctg_write_events(&table.sink, file->record, &file->record->events, error);
    ctg_sink_end(&table.sink, file->record, CTG_NO_FIELDS);
    ctg_writer_clear(&table);
    return done && (fflush(output->file) == 0 || ctg_write_failed(error));
}

static void warn_if_stale(const char *path, cli_messages *messages) {
    ctg_warnings warnings = {0};
    if (access(path, F_OK) == 0)
        ctg_warn(&warnings, "is left from before, and is not the truth of this recording");
    ctg_report_warnings(&messages->observer, path, &warnings, NULL);
    ctg_warnings_clear(&warnings);
}

bool synth_truth_write(synth_truth *truth, const char *prefix, ctg_physiology *physiology,
                       bool has_mother, cli_messages *messages) {
    bool has_twin = physiology->options.fetuses > 1;
    const truth_file files[SYNTH_TRUTH_FILES] = {
        {".beats.csv", &physiology->fetus[0], CTG_BEATS, true},
        {".events.csv", &physiology->fetus[0], CTG_EVENTS, true},
        {".twin.beats.csv", &physiology->fetus[1], CTG_BEATS, has_twin},
        {".twin.events.csv", &physiology->fetus[1], CTG_EVENTS, has_twin},
        {".mother.beats.csv", &physiology->mother, CTG_BEATS, has_mother},
    };
    const char *slash = strrchr(prefix, '/');
    for (size_t i = 0; i < SYNTH_TRUTH_FILES; i++) {
        const truth_file *file = &files[i];
        char *path = truth->paths[i];
        snprintf(file->record->name, sizeof file->record->name, "%s", slash ? slash + 1 : prefix);
        ctg_error error;
        bool done = snprintf(path, PATH_MAX, "%s%s", prefix, file->ending) < PATH_MAX ||
                    CTG_FAIL(&error, "the name is too long");
        if (done && file->applies)
            done = write_file(&truth->outputs[i], path, file, &error);
        else if (done)
            warn_if_stale(path, messages);
        if (!done) {
            cli_error(messages, path, &error);
            return false;
        }
    }
    return true;
}

bool synth_truth_commit(synth_truth *truth, cli_messages *messages) {
    for (size_t i = 0; i < SYNTH_TRUTH_FILES; i++) {
        ctg_error error;
        if (truth->outputs[i].file && !ctg_output_commit(&truth->outputs[i], &error)) {
            cli_error(messages, truth->paths[i], &error);
            return false;
        }
    }
    return true;
}

void synth_truth_abandon(synth_truth *truth) {
    for (size_t i = 0; i < SYNTH_TRUTH_FILES; i++)
        ctg_output_abandon(&truth->outputs[i]);
}
