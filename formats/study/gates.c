#include "formats/study/gates.h"

#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "formats/study/rows.h"

/* Figures from a sliver of either side must not pass, unless the user has ruled on that loss. */
typedef struct {
    const char *text;
    const char *replaced_by; /* Columns, each between spaces. */
} guard;

static const guard guards[] = {
    {"coverage_pct>=50", " coverage_pct test_lost_pct ppa_pct ppa_5bpm_pct "},
    {"added_pct<=50", " added_pct reference_lost_pct "},
    {"sensitivity>=0.5", " sensitivity f1 missed "},
};

static const double ROUNDING = 1e-12; /* Of the bound: a figure this near to it is equal. */

enum { BELOW = 1, EQUAL = 2, ABOVE = 4 };
static const struct {
    const char *text;
    unsigned allowed;
} relations[] = {{">=", ABOVE | EQUAL}, {"<=", BELOW | EQUAL}, {"==", EQUAL}, {"!=", BELOW | ABOVE},
                 {">", ABOVE},          {"<", BELOW},          {"=", EQUAL}};

typedef struct {
    const char *text;
    size_t scopes_length; /* The text starts with these, each followed by a colon. */
    char column[48];
    unsigned allowed;
    double bound;
    bool was_applied;
} gate;

static bool parse_gate(const char *text, gate *parsed, ctg_error *error) {
    const char *colon = strrchr(text, ':'), *at = colon ? colon + 1 : text;
    *parsed = (gate){.text = text, .scopes_length = (size_t)(at - text)};
    at += strspn(at, " ");
    size_t length = strcspn(at, " <>=!"), r = 0;
    snprintf(parsed->column, sizeof parsed->column, "%.*s", (int)length, at);
    at += length + strspn(at + length, " ");
    while (r < CTG_COUNT(relations) &&
           strncmp(at, relations[r].text, strlen(relations[r].text)) != 0)
        r++;
    if (length > 0 && r < CTG_COUNT(relations)) {
        char *end;
        at += strlen(relations[r].text);
        parsed->allowed = relations[r].allowed;
        parsed->bound = strtod(at, &end);
        if (end > at && !end[strspn(end, " ")] && isfinite(parsed->bound))
            return true;
    }
    return CTG_FAIL(error, "`require`: '%s' is no gate; write one like 'ccc>=0.95', in quotes",
                    text);
}

static bool has_number(const ctg_comparison_row *row, const gate *g) {
    const ctg_field *field = ctg_find_field(row, g->column);
    return field && field->type == CTG_FIELD_NUMBER;
}

bool ctg_gates_check(const ctg_compare_settings *settings, ctg_error *error) {
    for (size_t i = 0; i < settings->gates.count; i++) {
        gate g;
        if (!parse_gate(settings->gates.items[i], &g, error))
            return false;
        bool is_known = false;
        for (ctg_compared compared = CTG_COMPARE_VALUES; compared <= CTG_COMPARE_EVENTS;
             compared++) {
            ctg_comparison blank = {.compared = compared};
            ctg_comparison_row row;
            ctg_make_comparison_row(&row, settings, &blank, &blank.whole);
            is_known |= has_number(&row, &g);
        }
        if (!is_known)
            return CTG_FAIL(error, "`require`: no column of numbers is called '%s'", g.column);
    }
    return true;
}

typedef struct {
    const ctg_study *study;
    const ctg_comparison *comparison;
    const ctg_figures *figures;
    bool is_listed; /* Else it is the whole behind a list of parts. */
    ctg_comparison_row row;
} judged_row;

static bool is_word(const char *text, size_t length, const char *word) {
    return word && strlen(word) == length && strncmp(text, word, length) == 0;
}

static bool applies(const gate *g, const judged_row *judged) {
    bool is_pool = judged->comparison->pooled_count > 0;
    for (size_t at = 0, length; at < g->scopes_length; at += length + 1) {
        const char *scope = g->text + at;
        length = strcspn(scope, ":");
        bool fits = is_word(scope, length, "pooled") ? is_pool || !judged->study->is_study
                    : is_word(scope, length, "each")
                        ? !is_pool
                        : is_word(scope, length, judged->figures->kind) ||
                              is_word(scope, length, judged->comparison->record.name);
        if (!fits)
            return false;
    }
    return true;
}

static bool add_verdict(ctg_gate_results *verdicts, const char *subject, const char *check,
                        const char *message, ctg_outcome outcome, ctg_error *error) {
    if (!CTG_RESERVE(verdicts->items, verdicts->capacity, verdicts->count + 1, error))
        return false;
    ctg_junit_case *verdict = &verdicts->items[verdicts->count++];
    *verdict = (ctg_junit_case){strdup(subject), strdup(check), strdup(message), outcome};
    return (verdict->subject && verdict->check && verdict->message) || CTG_NO_MEMORY(error);
}

static bool holds(const gate *g, double value) {
    double excess = value - g->bound;
    unsigned found = fabs(excess) <= ROUNDING * fabs(g->bound) ? EQUAL : excess > 0 ? ABOVE : BELOW;
    return isfinite(value) && g->allowed & found;
}

static void describe(const gate *g, const ctg_comparison_row *row, char *text, size_t size) {
    double value = ctg_find_field(row, g->column)->number, excess = value - g->bound;
    if (!isfinite(value))
        snprintf(text, size, "%s is undefined%s%s", g->column, row->note[0] ? ": " : "", row->note);
    else if (holds(g, value) || fabs(excess) <= ROUNDING * fabs(g->bound))
        snprintf(text, size, "%s is %.7g", g->column, value);
    else
        snprintf(text, size, "%s is %.7g, too %s by %.3g", g->column, value,
                 excess > 0 ? "high" : "low", fabs(excess));
}

static bool judge(const gate *g, const judged_row *judged, const char *remark,
                  ctg_gate_results *verdicts, ctg_error *error) {
    const ctg_figures *figures = judged->figures;
    const char *name = judged->comparison->record.name;
    char subject[1024], message[512];
    if (!isnan(figures->start_s))
        snprintf(subject, sizeof subject, "%s from %.10g s", name, figures->start_s);
    else
        snprintf(subject, sizeof subject, "%s%s%s", name, figures->kind ? " " : "",
                 figures->kind ? figures->kind : "");
    describe(g, &judged->row, message, sizeof message);
    snprintf(message + strlen(message), sizeof message - strlen(message), "%s", remark);
    bool has_passed = holds(g, ctg_find_field(&judged->row, g->column)->number);
    return add_verdict(verdicts, subject, g->text, message, has_passed ? CTG_PASSED : CTG_FAILED,
                       error);
}

static bool is_replaced(const guard *own, const judged_row *judged, const gate *gates,
                        size_t count) {
    for (const gate *g = gates; g < gates + count; g++) {
        char spaced[sizeof g->column + 2];
        snprintf(spaced, sizeof spaced, " %s ", g->column);
        if (strstr(own->replaced_by, spaced) && applies(g, judged))
            return true;
    }
    return false;
}

static bool fails(const gate *g, const ctg_comparison_row *row) {
    const ctg_field *field = ctg_find_field(row, g->column);
    return field && !isnan(field->number) && !holds(g, field->number);
}

static bool apply_guard(const guard *own, const judged_row *judged, ctg_gate_results *verdicts,
                        ctg_error *error) {
    static const char REMARK[] = "; this gate holds until you give your own on that column";
    const ctg_compare_settings *settings = judged->study->settings;
    const ctg_comparison *pair = judged->comparison;
    gate g;
    if (!parse_gate(own->text, &g, error))
        return false;
    if (fails(&g, &judged->row))
        return judge(&g, judged, REMARK, verdicts, error);
    if (settings->epoch_s == 0 || pair->pooled_count > 0 || judged->figures != &pair->whole)
        return true;
    judged_row samples = {judged->study, pair, &pair->whole, .is_listed = false};
    ctg_make_comparison_row(&samples.row, settings, pair, &pair->samples);
    char remark[sizeof REMARK + 32];
    snprintf(remark, sizeof remark, ", before `epoch`%s", REMARK);
    return !fails(&g, &samples.row) || judge(&g, &samples, remark, verdicts, error);
}

static bool judge_row(const judged_row *judged, gate *gates, size_t count,
                      ctg_gate_results *verdicts, ctg_error *error) {
    /* A lost record must not hide in the pool. Its events are too few to tell. */
    bool is_guarded = judged->figures == &judged->comparison->whole &&
                      judged->comparison->compared != CTG_COMPARE_EVENTS;
    for (gate *g = gates; g < gates + count; g++) {
        if (!has_number(&judged->row, g))
            return CTG_FAIL(error, "`require`: a comparison of %s has no column '%s'",
                            ctg_compared_name(judged->comparison->compared), g->column);
        if (!judged->is_listed || !applies(g, judged))
            continue;
        if (!judge(g, judged, "", verdicts, error))
            return false;
        g->was_applied = is_guarded = true;
    }
    for (const guard *own = guards; is_guarded && own < guards + CTG_COUNT(guards); own++)
        if (!is_replaced(own, judged, gates, count) && !apply_guard(own, judged, verdicts, error))
            return false;
    return true;
}

static bool judge_comparison(const ctg_study *study, const ctg_comparison *comparison, gate *gates,
                             ctg_gate_results *verdicts, ctg_error *error) {
    if (ctg_comparison_failed(comparison)) {
        const ctg_side *side =
            comparison->reference.has_failed ? &comparison->reference : &comparison->test;
        char message[2048];
        snprintf(message, sizeof message, "%s: %s", side->path, side->error.message);
        return ctg_gate_results_add_trouble(verdicts, comparison->record.name, message, error);
    }
    size_t count, gate_count = study->settings->gates.count;
    if (gate_count == 0)
        return comparison->pooled_count > 0 ||
               add_verdict(verdicts, comparison->record.name, "can be compared", "", CTG_PASSED,
                           error);
    const ctg_figures *listed = ctg_listed_figures(study->settings, comparison, &count);
    size_t with_whole = count + (listed != &comparison->whole);
    for (size_t i = 0; i < with_whole; i++) {
        const ctg_figures *figures = i < count ? &listed[i] : &comparison->whole;
        judged_row judged = {study, comparison, figures, .is_listed = i < count};
        ctg_make_comparison_row(&judged.row, study->settings, comparison, figures);
        if (!judge_row(&judged, gates, gate_count, verdicts, error))
            return false;
    }
    return true;
}

bool ctg_gates_judge(const ctg_study *study, ctg_gate_results *verdicts, ctg_error *error) {
    const ctg_text_list *texts = &study->settings->gates;
    gate gates[CTG_MAX_LIST] = {0};
    for (size_t g = 0; g < texts->count; g++)
        if (!parse_gate(texts->items[g], &gates[g], error))
            return false;
    for (size_t i = 0; i < study->count; i++)
        if (!judge_comparison(study, &study->items[i], gates, verdicts, error))
            return false;
    for (size_t g = 0; g < texts->count && study->failed_count == 0; g++)
        if (!gates[g].was_applied)
            return CTG_FAIL(error,
                            "`require`: '%s' applies to no row; limit a gate with each:, pooled:, "
                            "a record or a kind of event",
                            gates[g].text);
    return true;
}

bool ctg_gate_results_add_trouble(ctg_gate_results *verdicts, const char *subject,
                                  const char *message, ctg_error *error) {
    return add_verdict(verdicts, subject, "can be compared", message, CTG_NOT_RUN, error);
}

void ctg_gate_results_clear(ctg_gate_results *verdicts) {
    for (size_t i = 0; i < verdicts->count; i++) {
        free(verdicts->items[i].subject);
        free(verdicts->items[i].check);
        free(verdicts->items[i].message);
    }
    free(verdicts->items);
    *verdicts = (ctg_gate_results){0};
}
