/* A report of each record, and the index of a folder of them. */
#include <math.h>

#include "cmd/common/inputs.h"
#include "cmd/common/session.h"
#include "cmd/ctg-report/destination.h"
#include "cmd/ctg-report/findings.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"
#include "formats/reader.h"

static const char ONE_FILE[] = "one file holds one record's report; for several, give -o a folder, "
                               "as in -o reports/";

static const ctg_listing_column index_columns[] = {
    {"Record", "record", true},
    {"Length", NULL, false},
    {"Signal loss, %", "lost_pct", false},
    {"Baseline, bpm", "baseline_bpm", false},
    {"Variability, bpm", "variability_bpm", false},
    {"Accel.", "accelerations", false},
    {"Decel.", "decelerations", false},
    {"FIGO", "figo", true},
    {"Reason", "figo_rule", true},
};
enum { FIRST_ASSESSED_COLUMN = 3 };

/* The events of --events, record by record. */
typedef struct {
    char name[sizeof((ctg_record *)NULL)->name];
    ctg_events events;
} named_events;

typedef struct {
    const report_settings *settings;
    report_destination *destination;
    named_events *given;
    size_t given_count, given_capacity;
    ctg_document index;
    ctg_listing *listing;
    size_t drawn, failed;
} record_run;

static bool read_given_events(record_run *run, ctg_error *error) {
    static const ctg_read_options plain = {0};
    ctg_reader *reader = ctg_reader_open(run->settings->events_path, NULL, &plain, error);
    ctg_record *record;
    ctg_read next = CTG_READ_FAILED;
    while (reader && (next = ctg_reader_next(reader, &record, error)) == CTG_READ_OK) {
        if (record->kinds != CTG_EVENTS)
            ctg_error_set(error, 0, "--events takes a table of events, as ctg-events prints");
        if (record->kinds != CTG_EVENTS ||
            !CTG_RESERVE(run->given, run->given_capacity, run->given_count + 1, error)) {
            next = CTG_READ_FAILED;
            break;
        }
        cli_warnings(&run->settings->shared.messages, run->settings->events_path, &record->warnings,
                     NULL);
        named_events *kept = &run->given[run->given_count++];
        memcpy(kept->name, record->name, sizeof kept->name);
        kept->events = record->events;
        record->events = (ctg_events){0};
        ctg_events_sort(&kept->events);
    }
    ctg_reader_close(reader);
    return next == CTG_READ_END;
}

/* One record's events go with one record, whatever the two are called. */
static const ctg_events *given_for(const record_run *run, ctg_record *record) {
    for (size_t i = 0; i < run->given_count; i++)
        if (strcmp(run->given[i].name, record->name) == 0 ||
            (run->given_count == 1 && !run->destination->is_folder))
            return &run->given[i].events;
    if (run->given_count > 0)
        ctg_warn(&record->warnings, "--events holds no record called %s", record->name);
    return NULL;
}

static void list_fetus(record_run *run, const report_findings *findings, size_t fetus,
                       const char *file_name) {
    ctg_document *index = &run->index;
    const char *name = findings->record->name;
    double lost_pct = findings->has_trace ? findings->rates[fetus].lost_pct : NAN;
    const ctg_cell first[FIRST_ASSESSED_COLUMN] = {
        {findings->fetuses > 1 ? ctg_document_text(index, "%s, fetus %zu", name, fetus + 1)
                               : ctg_document_text(index, "%s", name),
         .link = file_name},
        {.text = report_clock(index, findings->end_s - findings->start_s)},
        {.text = report_spell(index, ctg_number(NULL, lost_pct, 2))},
    };
    for (size_t c = 0; c < FIRST_ASSESSED_COLUMN; c++)
        ctg_add_cell(index, run->listing, first[c]);
    for (size_t c = FIRST_ASSESSED_COLUMN; c < CTG_COUNT(index_columns); c++) {
        ctg_field field =
            report_field(CTG_FIELDS(findings->assessments[fetus].fields), index_columns[c].name);
        ctg_add_cell(
            index, run->listing,
            (ctg_cell){report_spell(index, field), .tone = report_category_tone(field.text)});
    }
}

/* A record that failed stays in the index, so that nobody takes it for reviewed. */
static void fail(record_run *run, const char *place, const char *name, const ctg_error *error) {
    cli_error(&run->settings->shared.messages, place, error);
    run->failed++;
    ctg_cell cells[CTG_COUNT(index_columns)];
    size_t count = CTG_COUNT(cells);
    for (size_t c = 0; c < count; c++)
        cells[c] = (ctg_cell){.text = ""};
    cells[0].text = ctg_document_text(&run->index, "%s", name);
    cells[count - 2] = (ctg_cell){"not drawn", .tone = CTG_BAD};
    cells[count - 1].text = ctg_document_text(&run->index, "%s", error->message);
    for (size_t c = 0; c < count; c++)
        ctg_add_cell(&run->index, run->listing, cells[c]);
}

static bool write_record(record_run *run, const report_findings *findings, ctg_error *error) {
    const ctg_record *record = findings->record;
    ctg_document document = {0};
    report_name(&document, run->settings, record, findings->start_s, findings->end_s);
    report_add_strip(&document, findings);
    report_add_signal(&document, findings);
    if (findings->has_beats)
        report_add_beats(&document, findings);
    report_add_summary(&document, findings);
    report_close(&document, run->settings, record, &record->warnings);
    const char *file_name;
    bool done = report_write(run->destination, &document, record->name, &file_name, error);
    ctg_document_clear(&document);
    for (size_t fetus = 0; done && fetus < ctg_max_size(findings->fetuses, 1); fetus++)
        list_fetus(run, findings, fetus, file_name);
    return done;
}

static void draw_record(record_run *run, const char *path, ctg_record *record) {
    report_findings findings;
    ctg_error error;
    bool found = report_find(&findings, record, given_for(run, record), run->settings, &error);
    cli_warnings(&run->settings->shared.messages, path, &record->warnings, NULL);
    if (found && write_record(run, &findings, &error))
        run->drawn++;
    else
        fail(run, found ? run->destination->path : path, record->name, &error);
    report_findings_clear(&findings);
}

static void draw_input(record_run *run, const char *path, const char *name) {
    ctg_error error;
    ctg_reader *reader = ctg_reader_open(path, name, &run->settings->shared.reading, &error);
    ctg_record *record;
    ctg_read next = CTG_READ_FAILED;
    size_t count = 0;
    while (reader && (next = ctg_reader_next(reader, &record, &error)) == CTG_READ_OK) {
        if (count++ > 0 && !run->destination->is_folder) {
            ctg_error_set(&error, 0, ONE_FILE);
            break;
        }
        draw_record(run, path, record);
    }
    if (next == CTG_READ_END && count == 0)
        ctg_error_set(&error, 0, "nothing to draw: it holds no record");
    if (next != CTG_READ_END || count == 0)
        fail(run, path, name, &error);
    ctg_reader_close(reader);
}

static bool write_index(record_run *run, ctg_error *error) {
    ctg_document *index = &run->index;
    index->title = "Records";
    index->subtitle = ctg_document_text(index, "%zu drawn", run->drawn);
    if (run->failed > 0)
        index->subtitle = ctg_document_text(index, "%s, %zu failed", index->subtitle, run->failed);
    report_close(index, run->settings, NULL, NULL);
    return report_write_index(run->destination, index, error);
}

static int draw_inputs(record_run *run, const cli_inputs *inputs) {
    const cli_settings *shared = &run->settings->shared;
    report_destination *destination = run->destination;
    const cli_settings listed = {.operands = inputs->paths, .operand_count = inputs->count};
    ctg_error error = {0};
    if (!destination->is_folder && inputs->count > 1 && !CTG_FAIL(&error, ONE_FILE))
        return cli_usage_error(&shared->messages, &error);
    if (!cli_check_not_input(&listed, shared->output_path, &error))
        return cli_error(&shared->messages, destination->path, &error);
    if (run->settings->events_path && !read_given_events(run, &error))
        return cli_error(&shared->messages, run->settings->events_path, &error);
    for (size_t i = 0; i < inputs->count; i++)
        draw_input(run, inputs->paths[i], inputs->names[i]);
    if (destination->is_folder && run->drawn > 0 && !write_index(run, &error))
        return cli_error(&shared->messages, destination->path, &error);
    destination->has_written &= run->failed == 0;
    return run->failed > 0 || inputs->had_trouble ? CLI_TROUBLE : CLI_DONE;
}

static int list_and_draw(record_run *run) {
    cli_settings listing = run->settings->shared;
    if (run->destination->is_folder) {
        listing.out_dir = listing.output_path;
        listing.output_path = NULL;
    }
    cli_inputs inputs;
    int status = cli_list_inputs(&listing, &inputs) ? draw_inputs(run, &inputs) : CLI_TROUBLE;
    cli_inputs_clear(&inputs);
    return status;
}

int report_records(const report_settings *settings, report_destination *destination) {
    const ctg_error no_memory = {0, "out of memory"};
    record_run run = {.settings = settings, .destination = destination};
    ctg_block *block = ctg_add_block(&run.index, CTG_BLOCK_LISTING, "Summary");
    if (block) {
        block->caption = "signal loss as ctg-fhr gives it, and the rest as ctg-events does";
        run.listing = &block->listing;
        run.listing->column_count = CTG_COUNT(index_columns);
        memcpy(run.listing->columns, index_columns, sizeof index_columns);
    }
    int status =
        block ? list_and_draw(&run) : cli_error(&settings->shared.messages, NULL, &no_memory);
    for (size_t i = 0; i < run.given_count; i++)
        ctg_events_clear(&run.given[i].events);
    free(run.given);
    ctg_document_clear(&run.index);
    return status;
}
