/* ctg-convert: any input in another format, neither analysed nor cleaned. */
#include <math.h>
#include <strings.h>
#include <unistd.h>

#include "cmd/ctg-convert/convert.h"
#include "core/array.h"
#include "formats/stream/format.h"
#include "formats/stream/names.h"
#include "formats/tables/rows.h"
#include "formats/tables/samples.h"
#include "formats/tables/trace_channels.h"
#include "formats/wfdb/annotation_writer.h"

#define MEMBER(name) offsetof(convert_settings, name)

static const cli_option options[] = {
    {"info", CLI_FLAG, MEMBER(info), .help = "list the channels instead"},
    {"index", CLI_FLAG, MEMBER(index),
     .help = "list the records instead: path, patient, start, duration and signals"},
    {"kind", CLI_CHOICE, MEMBER(kind), "recording|beats|trace|events",
     .help = "what to take from an input that holds several [the first of these]"},
    {0},
};

static const cli_option output_options[] = {
    {"format", CLI_CHOICE, MEMBER(format), "csv|json|edf|wav|wfdb",
     .help = "what to write [by the ending of -o, else csv]"},
    {"patient-name", CLI_FLAG, MEMBER(patient_name),
     .help = "EDF and --index: keep the patient's name"},
    {"sample-type", CLI_CHOICE, MEMBER(encoding), "pcm16|float",
     .help = "WAV: the type of a sample"},
    {"full-scale", CLI_NUMBER, MEMBER(full_scale), "LEVEL", "WAV: the level that is written as 1",
     .min = 1e-12, .max = 1e15},
    {"clock", CLI_NUMBER, MEMBER(clock_hz), "HZ", "WFDB: ticks a second in which beats are timed",
     .min = 1, .max = CTG_MAX_RATE_HZ},
    {0},
};

static const char *const kind_names[] = {"recording", "beats", "trace", "events"};

static const struct {
    const char *name, *ending, *endings, *holds;
    unsigned kinds;
} formats[] = {
    [TO_CSV] = {"CSV", "csv", " csv ", "anything", ~0U},
    [TO_JSON] = {"JSON", "json", " json jsonl ndjson ", "anything", ~0U},
    [TO_EDF] = {"EDF", "edf", " edf rec ", "a recording, a trace or events", ~(unsigned)CTG_BEATS},
    [TO_WAV] = {"WAV", "wav", " wav ", "a recording or a trace", CTG_RECORDING | CTG_TRACE},
    [TO_WFDB] = {"a WFDB annotation file", "qrs", " atr qrs fqrs ann ", "beats", CTG_BEATS},
};

/* The lowest bit of `kinds`, as an index into kind_names. */
static int first_kind(unsigned kinds) {
    return ffs((int)kinds) - 1;
}

static bool choose_kind(const cli_job *job, unsigned *kind, ctg_error *error) {
    const convert_settings *settings = job->options;
    unsigned held = job->record->kinds, offered = held;
    if (settings->kind != UNCHOSEN)
        offered &= 1U << settings->kind;
    else if (settings->info && held & (CTG_RECORDING | CTG_TRACE))
        offered &= CTG_RECORDING | CTG_TRACE;
    if (!held)
        return CTG_FAIL(error, "holds no data");
    if (!offered)
        return CTG_FAIL(error, "holds no %s, but its %s can be converted",
                        kind_names[settings->kind], kind_names[first_kind(held)]);
    unsigned fitting = offered & formats[settings->format].kinds;
    if (!fitting)
        return CTG_FAIL(error, "%s holds %s, not this input's %s; choose another --format",
                        formats[settings->format].name, formats[settings->format].holds,
                        kind_names[first_kind(offered)]);
    if (first_kind(fitting) != first_kind(offered))
        ctg_warn(&job->record->warnings, "%s cannot hold its %s, so only its %s are written",
                 formats[settings->format].name, kind_names[first_kind(offered)],
                 kind_names[first_kind(fitting)]);
    *kind = 1U << first_kind(fitting);
    return true;
}

static bool fail_as_out_of_range(ctg_error *error) {
    return CTG_FAIL(error, "holds nothing in the chosen time; check --from and --to");
}

static bool write_channels(const cli_job *job, const ctg_recording *source, unsigned kind,
                           ctg_error *error) {
    const convert_settings *settings = job->options;
    const ctg_analysis *range = &job->analysis;
    bool with_name =
        (settings->shared.is_cohort || settings->has_record_column) && !settings->shared.out_dir;
    if (!settings->info && settings->format == TO_CSV && !with_name && job->table->header)
        return CTG_FAIL(error, "holds several recordings, which would run together in CSV; use "
                               "--format json");
    ctg_recording *chosen =
        ctg_selection_new(source, range->channels, range->from_s, range->to_s, error);
    if (!chosen)
        return false;
    bool has_samples = range->from_s == 0, done;
    for (size_t c = 0; c < chosen->channel_count; c++)
        has_samples |= chosen->channels[c].samples != 0;
    if (!has_samples)
        done = fail_as_out_of_range(error);
    else if (settings->info)
        done = convert_list_channels(job, chosen, error);
    else if (settings->format == TO_EDF)
        done = convert_to_edf(job, chosen, kind == CTG_TRACE && !range->channels, error);
    else if (settings->format == TO_WAV)
        done = convert_to_wav(job, chosen, error);
    else /* The length of a table or a pipe is known only once it has been read. */
        done = ctg_write_samples(job->table, job->record, chosen, with_name, error) &&
               (job->table->has_rows || range->from_s == 0 || fail_as_out_of_range(error));
    ctg_selection_free(chosen);
    return done;
}

static bool write_trace(const cli_job *job, ctg_error *error) {
    const convert_settings *settings = job->options;
    ctg_trace *trace = &job->record->trace;
    if (settings->info || settings->format > TO_JSON || job->analysis.channels) {
        ctg_trace_channels view;
        ctg_trace_as_channels(&view, trace);
        return write_channels(job, &view.recording, CTG_TRACE, error);
    }
    size_t before = trace->count;
    ctg_trace_crop(trace, job->analysis.from_s, job->analysis.to_s);
    if (before > 0 && trace->count == 0)
        return fail_as_out_of_range(error);
    return ctg_write_trace(job->table, job->record, NULL, 0, error);
}

static bool write_beats_or_events(const cli_job *job, unsigned kind, ctg_error *error) {
    const convert_settings *settings = job->options;
    ctg_record *record = job->record;
    if (job->analysis.channels)
        return CTG_FAIL(error, "%s have no channels; leave out --channels",
                        kind_names[first_kind(kind)]);
    /* A recording's annotations lie among its samples. */
    if (record->kinds & CTG_RECORDING && !convert_count_samples(&record->recording, NULL, error))
        return false;
    ctg_beats_crop(&record->beats, job->analysis.from_s, job->analysis.to_s);
    convert_crop_events(job);
    if (settings->info)
        return convert_list_channels(job, NULL, error);
    if (settings->format == TO_EDF)
        return convert_to_edf(job, NULL, false, error);
    if (settings->format == TO_WFDB)
        return ctg_write_annotations(job->table->file, record, settings->clock_hz, error);
    return kind == CTG_BEATS ? ctg_write_beats(job->table, record, error)
                             : ctg_write_events(job->table, record, &record->events, error);
}

static bool convert(cli_job *job, ctg_error *error) {
    const convert_settings *settings = job->options;
    unsigned kind = 0;
    if (!choose_kind(job, &kind, error))
        return false;
    if (settings->format > TO_JSON && !settings->shared.out_dir && (*settings->records_begun)++ > 0)
        return CTG_FAIL(error, "%s holds one record, so '%s' is left out; use --out-dir",
                        formats[settings->format].name, job->record->name);
    bool done = kind == CTG_RECORDING ? write_channels(job, &job->record->recording, kind, error)
                : kind == CTG_TRACE   ? write_trace(job, error)
                                      : write_beats_or_events(job, kind, error);
    const ctg_field summary[] = {ctg_text("kind", kind_names[first_kind(kind)]),
                                 ctg_text("start_time", job->record->start_time)};
    if (done)
        ctg_table_end(job->table, job->record, CTG_FIELDS(summary));
    return done;
}

static bool choose_format(convert_settings *settings, ctg_error *error) {
    const char *path = settings->shared.output_path ? settings->shared.output_path : "-";
    const char *ending = strrchr(path, '.');
    if (ending && strcasecmp(ending, ".gz") == 0)
        return CTG_FAIL(error, "output is not compressed; pipe it through gzip");
    for (int f = 0; f < (int)CTG_COUNT(formats) && settings->format == UNCHOSEN; f++)
        if (ctg_has_ending(path, formats[f].endings))
            settings->format = f;
    if (settings->format == UNCHOSEN &&
        ctg_has_ending(path, " bdf hea dat mat flac ogg mp3 tsv xls xlsx "))
        return CTG_FAIL(error, "cannot write %s files; choose a --format", ending);
    if (settings->format == UNCHOSEN)
        settings->format = TO_CSV;
    settings->shared.format = settings->format == TO_JSON ? CTG_JSON : CTG_CSV;
    settings->shared.out_ending = formats[settings->format].ending;
    if (settings->format <= TO_JSON)
        return true;
    const char *name = formats[settings->format].name;
    if (settings->info || settings->index)
        return CTG_FAIL(error, "--%s writes CSV or JSON, not %s", settings->info ? "info" : "index",
                        name);
    if (settings->shared.out_dir)
        return true;
    if (settings->shared.is_cohort)
        return CTG_FAIL(error, "%s holds one record; use --out-dir for a file each", name);
    if (strcmp(path, "-") == 0 && isatty(STDOUT_FILENO))
        return CTG_FAIL(error, "%s is not text; name a file with -o", name);
    return true;
}

static bool check_index(const convert_settings *settings, ctg_error *error) {
    const ctg_analysis *range = &settings->shared.analysis;
    bool chooses = settings->info || settings->kind != UNCHOSEN || range->channels ||
                   range->from_s > 0 || isfinite(range->to_s);
    return !settings->index || !chooses ||
           CTG_FAIL(error, "--index lists whole records, without --info, --kind, --channels, "
                           "--from or --to");
}

int main(int argc, char **argv) {
    size_t records_begun = 0;
    convert_settings settings = {.shared = cli_default_settings(),
                                 .format = UNCHOSEN,
                                 .kind = UNCHOSEN,
                                 .encoding = CTG_WAV_FLOAT,
                                 .full_scale = 1,
                                 .clock_hz = 1000,
                                 .records_begun = &records_begun};
    cli_settings *shared = &settings.shared;
    const cli_group groups[] = {
        {"Conversion", options, &settings, false},
        cli_input_group(shared),
        {"Output", output_options, &settings, true},
        cli_running_group(shared),
        cli_cohort_group(shared),
    };
    const cli_command command = {"ctg-convert", "[FILE...]",
                                 "Writes recordings, beats, traces and events in another format. "
                                 "With no FILE, or with -, reads standard input.",
                                 groups, CTG_COUNT(groups)};
    int status;
    ctg_error error;
    if (!cli_start(&command, shared, argc, argv, &status))
        return status;
    if (!check_index(&settings, &error) || !choose_format(&settings, &error))
        return cli_usage_error(&shared->messages, &error);
    shared->reading.warns_of_unused = !settings.info && !settings.index;
    shared->reading.takes_no_rows = true;
    shared->reading.lists_channels = settings.info;
    if (!shared->is_cohort)
        shared->reading.has_record_column = &settings.has_record_column;
    return cli_run_batch(&command, shared, settings.index ? convert_index : convert, &settings);
}
