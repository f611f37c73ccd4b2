#include "cmd/ctg-report/wording.h"

#include <ctype.h>
#include <math.h>

#include "core/array.h"

ctg_field report_field(ctg_fields fields, const char *name) {
    for (size_t i = 0; i < fields.count; i++)
        if (fields.items[i].name && strcmp(fields.items[i].name, name) == 0)
            return fields.items[i];
    return ctg_number(NULL, NAN, 0);
}

static bool is_missing(ctg_field field) {
    return field.type == CTG_FIELD_TEXT ? !field.text || !field.text[0] : !isfinite(field.number);
}

static bool is_coefficient(const char *name) {
    static const char *const names[] = {
        "ccc", "ccc_boot_low", "ccc_boot_high", "pearson_r",   "align_r", "deming_slope",
        "f1",  "f1_low",       "f1_high",       "sensitivity", "ppv"};
    for (size_t i = 0; name && i < CTG_COUNT(names); i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

int report_decimals(ctg_field field) {
    enum { MOST_DECIMALS = 9 };
    int most = field.decimals == CTG_EXACT ? MOST_DECIMALS : field.decimals;
    double size = fabs(field.number);
    int decimals = size == 0  ? 0
                   : size < 1 ? 1 - (int)floor(log10(size))
                              : 2 - (int)floor(log10(size));
    /* An offset is a reading of a clock, whose fraction matters however large it is. */
    if (field.name && strcmp(field.name, "offset_s") == 0)
        decimals = 2;
    double whole = field.name && strstr(field.name, "_pct") ? 100 : NAN;
    if (is_coefficient(field.name)) {
        decimals = 3;
        whole = 1;
    }
    /* What falls short of all must not be rounded up to it. */
    while (decimals < most && size < whole && whole - size <= 0.5 * pow(10, -decimals))
        decimals++;
    return decimals < 0 ? 0 : decimals < most ? decimals : most;
}

const char *report_spell(ctg_document *document, ctg_field field) {
    if (is_missing(field))
        return "–";
    char number[CTG_NUMBER_SIZE];
    if (field.type != CTG_FIELD_TEXT)
        ctg_format_number(field.number, report_decimals(field), number);
    return ctg_document_text(document, "%s", field.type == CTG_FIELD_TEXT ? field.text : number);
}

const char *report_clock(ctg_document *document, double time_s) {
    char text[CTG_NUMBER_SIZE];
    ctg_format_clock(time_s, text);
    return ctg_document_text(document, "%s", text);
}

const char *report_words(ctg_document *document, const char *name, bool is_capital) {
    char words[256];
    snprintf(words, sizeof words, "%s", name);
    for (char *at = words; (at = strchr(at, '_'));)
        *at = ' ';
    if (is_capital)
        words[0] = (char)toupper((unsigned char)words[0]);
    return ctg_document_text(document, "%s", words);
}

void report_add_heading(ctg_document *document, const char *title, const char *tool) {
    ctg_add_fact(document, (ctg_fact){CTG_FACT_HEADING, .label = title, .value = tool});
}

void report_add_remark(ctg_document *document, const char *text, ctg_tone tone) {
    if (text && text[0])
        ctg_add_fact(document, (ctg_fact){CTG_FACT_REMARK, .tone = tone,
                                          .value = ctg_document_text(document, "%s", text)});
}

void report_add_entries(ctg_document *document, ctg_fields fields, const report_entry *entries) {
    enum { MOST_WITH_UNIT = 3 }; /* A thousandth of a bpm or of a ms is as good as nothing. */
    for (const report_entry *entry = entries; entry->column; entry++) {
        ctg_field field = report_field(fields, entry->column);
        bool is_nothing = is_missing(field) || (field.type != CTG_FIELD_TEXT && field.number == 0);
        if (!field.name || (entry->is_optional && is_nothing))
            continue;
        if (entry->unit && (field.decimals > MOST_WITH_UNIT || field.decimals == CTG_EXACT))
            field.decimals = MOST_WITH_UNIT;
        ctg_add_fact(document,
                     (ctg_fact){CTG_FACT_VALUE, entry->label, report_spell(document, field),
                                is_missing(field) ? NULL : entry->unit, entry->column, CTG_PLAIN});
    }
}

static void extend_subtitle(ctg_document *document, const char *label, const char *text) {
    if (text[0])
        document->subtitle =
            ctg_document_text(document, "%s · %s%s", document->subtitle, label, text);
}

void report_name(ctg_document *document, const report_settings *settings, const ctg_record *record,
                 double start_s, double end_s) {
    document->title = ctg_document_text(document, "%s", record->name);
    document->subtitle = ctg_document_text(document, "%s to %s", report_clock(document, start_s),
                                           report_clock(document, end_s));
    const char *start = record->start_time;
    if (strlen(start) >= strlen("YYYY-MM-DDThh:mm:ss"))
        extend_subtitle(document, "0:00:00 is ",
                        ctg_document_text(document, "%.10s %.8s", start, start + 11));
    if (settings->shows_patient) {
        extend_subtitle(document, "Patient: ", record->patient_name);
        extend_subtitle(document, "ID: ", record->patient_id);
    }
}

const char *report_message(ctg_document *document, const char *message) {
    char spelt[4 * CTG_MESSAGE_SIZE];
    ctg_spell_as_flags(message, spelt, sizeof spelt);
    return ctg_document_text(document, "%s", spelt);
}

void report_close(ctg_document *document, const report_settings *settings, const ctg_record *record,
                  const ctg_warnings *warnings) {
    static const report_entry entries[] = {
        {"source", "Source", NULL, true}, {"method", "Method", NULL, true}, {0}};
    report_add_heading(document, "Options", NULL);
    if (record) {
        const ctg_field fields[] = {ctg_text("source", record->source),
                                    ctg_text("method", record->method)};
        report_add_entries(document, CTG_FIELDS(fields), entries);
    }
    for (size_t i = 0; i < settings->changed_count; i++)
        report_add_remark(document, settings->changed[i].text, CTG_PLAIN);
    report_add_remark(document,
                      settings->changed_count ? "The rest are at their defaults."
                                              : "All options are at their defaults.",
                      CTG_PLAIN);
    if (warnings && warnings->count > 0) {
        report_add_heading(document, "Warnings", NULL);
        for (size_t i = 0; i < warnings->count; i++)
            report_add_remark(document, report_message(document, warnings->messages[i]),
                              CTG_CAUTION);
        if (warnings->dropped > 0)
            report_add_remark(document,
                              ctg_document_text(document, "and %zu more", warnings->dropped),
                              CTG_CAUTION);
    }
    document->footer =
        "ctg-report " CTG_VERSION " · For research; not a medical device. Neither a grade "
        "nor a category is a diagnosis.";
}
