/* The analysis "convert": any input in another format, neither analysed nor cleaned. */
#include <math.h>
#include <strings.h>

#include "core/array.h"
#include "core/rows.h"
#include "formats/convert/convert.h"
#include "formats/stream/format.h"
#include "formats/stream/names.h"
#include "formats/tables/samples.h"
#include "formats/tables/trace_channels.h"
#include "formats/wfdb/annotation_writer.h"

#define MEMBER(name) offsetof(convert_settings, name)

static const ctg_option options[] = {
    {"info", CTG_AS_FLAG, MEMBER(info), .help = "list the channels instead"},
    {"index", CTG_AS_FLAG, MEMBER(index),
     .help = "list the records instead: path, patient, start, duration and signals"},
    {"kind", CTG_AS_CHOICE, MEMBER(kind), "recording|beats|trace|events",
     .help = "what to take from an input that holds several [the first of these]"},
    {0},
};

static const char *const kind_names[] = {"recording", "beats", "trace", "events"};

const convert_format convert_formats[TO_COUNT] = {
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

static bool choose_kind(const ctg_job *job, unsigned *kind, ctg_error *error) {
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
    unsigned fitting = offered & convert_formats[settings->format].kinds;
    if (!fitting)
        return CTG_FAIL(error, "%s holds %s, not this input's %s; choose another `format`",
                        convert_formats[settings->format].name,
                        convert_formats[settings->format].holds, kind_names[first_kind(offered)]);
    if (first_kind(fitting) != first_kind(offered))
        ctg_warn(&job->record->warnings, "%s cannot hold its %s, so only its %s are written",
                 convert_formats[settings->format].name, kind_names[first_kind(offered)],
                 kind_names[first_kind(fitting)]);
    *kind = 1U << first_kind(fitting);
    return true;
}

static bool fail_as_out_of_range(ctg_error *error) {
    return CTG_FAIL(error, "holds nothing in the chosen time; check `from` and `to`");
}

static bool write_channels(const ctg_job *job, const ctg_recording *source, unsigned kind,
                           ctg_error *error) {
    const convert_settings *settings = job->options;
    const ctg_analysis *range = &job->analysis;
    bool with_name =
        (settings->shared.is_cohort || settings->has_record_column) && !settings->shared.out_dir;
    if (!settings->info && settings->format == TO_CSV && !with_name && job->sink->has_records)
        return CTG_FAIL(
            error, "holds several recordings, which would run together in CSV; use `format=json`");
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
        done = ctg_write_samples(job->sink, job->record, chosen, with_name, error) &&
               (job->sink->has_rows || range->from_s == 0 || fail_as_out_of_range(error));
    ctg_selection_free(chosen);
    return done;
}

static bool write_trace(const ctg_job *job, ctg_error *error) {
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
    return ctg_write_trace(job->sink, job->record, NULL, 0, error);
}

static bool write_beats_or_events(const ctg_job *job, unsigned kind, ctg_error *error) {
    const convert_settings *settings = job->options;
    ctg_record *record = job->record;
    if (job->analysis.channels)
        return CTG_FAIL(error, "%s have no channels; leave out `channels`",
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
        return ctg_write_annotations(ctg_sink_file(job->sink), record, settings->clock_hz, error);
    return kind == CTG_BEATS ? ctg_write_beats(job->sink, record, error)
                             : ctg_write_events(job->sink, record, &record->events, error);
}

static bool convert(ctg_job *job, ctg_error *error) {
    const convert_settings *settings = job->options;
    unsigned kind = 0;
    if (!choose_kind(job, &kind, error))
        return false;
    if (settings->format > TO_JSON && !settings->shared.out_dir && job->sink->has_records)
        return CTG_FAIL(error, "%s holds one record, so '%s' is left out; use `out-dir`",
                        convert_formats[settings->format].name, job->record->name);
    job->sink->has_records |= settings->format > TO_JSON;
    bool done = kind == CTG_RECORDING ? write_channels(job, &job->record->recording, kind, error)
                : kind == CTG_TRACE   ? write_trace(job, error)
                                      : write_beats_or_events(job, kind, error);
    const ctg_field summary[] = {ctg_text("kind", kind_names[first_kind(kind)]),
                                 ctg_text("start_time", job->record->start_time)};
    if (done)
        ctg_sink_end(job->sink, job->record, CTG_FIELDS(summary));
    return done;
}

bool convert_choose_format(convert_settings *settings, const char *path, ctg_error *error) {
    const char *ending = strrchr(path, '.');
    if (ending && strcasecmp(ending, ".gz") == 0)
        return CTG_FAIL(error, "output is not compressed; pipe it through gzip");
    for (int f = 0; f < TO_COUNT && settings->format == UNCHOSEN; f++)
        if (ctg_has_ending(path, convert_formats[f].endings))
            settings->format = f;
    if (settings->format == UNCHOSEN &&
        ctg_has_ending(path, " bdf hea dat mat flac ogg mp3 tsv xls xlsx "))
        return CTG_FAIL(error, "cannot write %s files; choose a `format`", ending);
    if (settings->format == UNCHOSEN)
        settings->format = TO_CSV;
    return true;
}

static bool analyse(ctg_job *job, ctg_error *error) {
    const convert_settings *settings = job->options;
    return settings->index ? convert_index(job, error) : convert(job, error);
}

static bool settle(void *opaque, ctg_error *error) {
    convert_settings *settings = opaque;
    ctg_read_options *reading = &settings->shared.reading;
    reading->warns_of_unused = !settings->info && !settings->index;
    reading->takes_no_rows = true;
    reading->lists_channels = settings->info;
    if (!settings->shared.is_cohort)
        reading->has_record_column = &settings->has_record_column;
    if (settings->format == UNCHOSEN)
        settings->format = TO_CSV;
    const ctg_analysis *range = &settings->shared.analysis;
    bool chooses = settings->info || settings->kind != UNCHOSEN || range->channels ||
                   range->from_s > 0 || isfinite(range->to_s) || settings->shared.last_s > 0 ||
                   settings->shared.spans_path;
    return !settings->index || !chooses ||
           CTG_FAIL(
               error,
               "`index` lists whole records, without `info`, `kind`, `channels`, `from`, `to`, "
               "`last` or `spans`");
}

static size_t describe(void *opaque, ctg_option_group *groups) {
    convert_settings *settings = opaque;
    settings->format = settings->kind = UNCHOSEN;
    settings->encoding = CTG_WAV_FLOAT;
    settings->full_scale = 1;
    settings->clock_hz = 1000;
    groups[0] = (ctg_option_group){"Conversion", options, settings, false};
    return 1;
}

const ctg_definition ctg_convert_definition = {
    .name = "convert",
    .purpose = "Writes recordings, beats, traces and events in another format.",
    .options_size = sizeof(convert_settings),
    .describe = describe,
    .finds_no_heart = true,
    .settle = settle,
    .analyse = analyse,
};
