/* A note is one row: the report's file, or nothing if it failed, and then each cell after a tab. */
#include "cmd/ctg-report/index.h"

#include <math.h>

#include "cmd/ctg-report/wording.h"
#include "core/array.h"

static const ctg_listing_column columns[] = {
    {"Record", "record", true},
    {"Length", NULL, false},
    {"Signal loss, %", "lost_pct", false},
    {"Baseline, bpm", "baseline_bpm", false},
    {"Variability, bpm", "variability_bpm", false},
    {"Accelerations", "accelerations", false},
    {"Decelerations", "decelerations", false},
    {"FIGO", "figo", true},
    {"Deciding FIGO rule", "figo_rule", true},
    {"Grade", "grade", true},
    {"Reasons for the grade", "grade_reasons", true},
};
enum {
    RECORD,
    LENGTH,
    LOSS,
    FIRST_ASSESSED,
    CATEGORY = 7,
    REASON,
    GRADE,
    GRADE_REASONS,
    COLUMN_COUNT
};

static void put_row(FILE *notes, const char *file_name, const char *const cells[COLUMN_COUNT]) {
    fputs(file_name, notes);
    for (size_t c = 0; c < COLUMN_COUNT; c++)
        fprintf(notes, "\t%s", cells[c] ? cells[c] : "");
    fputc('\n', notes);
}

/* A document's text has no tabs and no line breaks. */
bool report_note_drawn(FILE *notes, const report_findings *findings, const char *file_name,
                       ctg_error *error) {
    ctg_document words = {0};
    const char *name = findings->record->name;
    for (size_t fetus = 0; fetus < ctg_max_size(findings->fetuses, 1); fetus++) {
        double lost_pct = findings->has_trace ? findings->rates[fetus].lost_pct : NAN;
        const char *cells[COLUMN_COUNT] = {
            [RECORD] = findings->fetuses > 1
                           ? ctg_document_text(&words, "%s, fetus %zu", name, fetus + 1)
                           : ctg_document_text(&words, "%s", name),
            [LENGTH] = report_clock(&words, findings->end_s - findings->start_s),
            [LOSS] = report_spell(&words, ctg_number("lost_pct", lost_pct, 2)),
        };
        ctg_fields assessment = CTG_FIELDS(findings->assessments[fetus].fields);
        for (size_t c = FIRST_ASSESSED; c < COLUMN_COUNT; c++)
            cells[c] = report_spell(&words, report_field(assessment, columns[c].name));
        put_row(notes, file_name, cells);
    }
    bool done = !words.is_out_of_memory || CTG_NO_MEMORY(error);
    ctg_document_clear(&words);
    return done;
}

/* A record that failed stays in the index, so that nobody takes it for reviewed. */
void report_note_failure(FILE *notes, const char *record, const ctg_error *error) {
    ctg_document words = {0};
    const char *const cells[COLUMN_COUNT] = {
        [RECORD] = ctg_document_text(&words, "%s", record),
        [CATEGORY] = "not drawn",
        [REASON] = report_message(&words, error->message),
    };
    put_row(notes, "", cells);
    ctg_document_clear(&words);
}

/* Returns the row's file. */
static const char *add_row(ctg_document *index, ctg_listing *listing, char *note) {
    const char *file_name = strsep(&note, "\t");
    for (size_t c = 0; c < COLUMN_COUNT; c++) {
        ctg_report_cell cell = {.text = note ? strsep(&note, "\t") : ""};
        if (c == RECORD && file_name[0])
            cell.link = file_name;
        if (c == CATEGORY)
            cell.tone = file_name[0] ? report_category_tone(cell.text) : CTG_BAD;
        if (c == GRADE)
            cell.tone = report_category_tone(cell.text);
        ctg_add_cell(index, listing, cell);
    }
    return file_name;
}

static void add_rows(ctg_document *index, ctg_listing *listing, char *notes) {
    listing->column_count = COLUMN_COUNT;
    memcpy(listing->columns, columns, sizeof columns);
    size_t drawn = 0, failed = 0;
    for (const char *last = ""; notes && *notes;) {
        const char *file_name = add_row(index, listing, strsep(&notes, "\n"));
        failed += !file_name[0];
        drawn += file_name[0] && strcmp(file_name, last) != 0; /* Twins share a report. */
        last = file_name;
    }
    index->subtitle = failed > 0 ? ctg_document_text(index, "%zu drawn, %zu failed", drawn, failed)
                                 : ctg_document_text(index, "%zu drawn", drawn);
}

bool report_write_index(FILE *file, char *notes, const report_settings *settings,
                        ctg_error *error) {
    ctg_document index = {.title = "Records"};
    ctg_block *block = ctg_add_block(&index, CTG_BLOCK_LISTING, "Summary");
    if (block) {
        block->caption = "signal loss as ctg-fhr gives it, and the rest as ctg-events does";
        add_rows(&index, &block->listing, notes);
    }
    report_close(&index, settings, NULL, NULL);
    bool done = ctg_write_document(file, &index, CTG_HTML, error);
    ctg_document_clear(&index);
    return done;
}
