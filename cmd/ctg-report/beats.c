/* Pictures of beats: the tachogram, the Poincaré plot, the spectrum, and the beats on the signal.
 */
#include <math.h>

#include "cmd/ctg-report/findings.h"
#include "cmd/ctg-report/marks.h"
#include "cmd/ctg-report/wording.h"
#include "core/array.h"
#include "formats/stream/utf8.h"

static const double TACHOGRAM_HEIGHT = 120, SIGNAL_HEIGHT = 130, LEAD_HEIGHT = 62;
static const double SPECTRUM_DECADES = 7;
enum { BRIEF_LABEL_BYTES = 11 };

static void add_tachogram(ctg_document *document, const report_findings *findings, ctg_curve normal,
                          const double *rejected_ms) {
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_TIMELINE, "Tachogram");
    if (!block)
        return;
    ctg_timeline *timeline = &block->timeline;
    *timeline = (ctg_timeline){findings->start_s, findings->end_s, .panel_count = 1};
    double low = NAN, high = NAN;
    ctg_widen_range(normal.values, normal.count, &low, &high);
    /* A rejected interval may be a long loss, which would flatten all the others. */
    double limit = 2.5 * high;
    ctg_widen_range(rejected_ms, normal.count, &low, &high);
    ctg_panel *panel = &timeline->panels[0];
    *panel = (ctg_panel){ctg_round_axis("Interval, ms", low, fmin(high, limit), 6),
                         TACHOGRAM_HEIGHT, .lines = {normal, normal}, .line_count = 2};
    panel->lines[1].name = "Rejected";
    panel->lines[1].pen = (ctg_pen){CTG_GREY, 2, 0};
    panel->lines[1].values = rejected_ms;
    panel->lines[1].is_dots = true;
    block->caption = high > panel->axis.high
                         ? "each interval at its beat; the longest rejected ones are off the scale"
                         : "each interval at its beat";
    report_add_lanes(document, timeline, &findings->rhythm_events, "", CTG_VERMILION);
}

static ctg_plot poincare_plot(const ctg_curve *normal) {
    double low = NAN, high = NAN;
    ctg_widen_range(normal->values, normal->count, &low, &high);
    return (ctg_plot){"Poincaré plot",
                      ctg_round_axis("Normal interval, ms", low, high, 6),
                      ctg_round_axis("Next interval, ms", low, high, 6),
                      .is_square = true,
                      .if_empty = "No two normal intervals in a row",
                      .x = normal->values,
                      .y = normal->values + 1,
                      .count = normal->count - 1,
                      .guides = {{"No change", 0, 1, {CTG_INK, 0.6, 0}}},
                      .guide_count = 1};
}

static ctg_plot spectrum_plot(ctg_document *document, const report_findings *findings) {
    static const char *const names[CTG_BAND_COUNT] = {"VLF", "LF", "MF", "HF"};
    const double *edges_hz = findings->settings->analyses->hrv.options.band_edges_hz;
    ctg_hrv_spectrum spectrum = ctg_hrv_last_spectrum(findings->hrv);
    ctg_plot plot = {"Spectrum", ctg_round_axis("Frequency, Hz", 0, edges_hz[CTG_BAND_COUNT], 6),
                     .if_empty = "No spectrum; see the options and warnings", .is_curve = true};
    double *hz = ctg_document_allocate(document, spectrum.count, sizeof *hz);
    double *decades = ctg_document_allocate(document, spectrum.count, sizeof *decades);
    for (size_t k = 0; hz && decades && k < spectrum.count; k++) {
        hz[k] = (double)k * spectrum.step_hz;
        decades[k] = spectrum.ms2_per_hz[k] > 0 ? log10(spectrum.ms2_per_hz[k]) : NAN;
        plot.count += hz[k] <= plot.x_axis.high;
    }
    plot.x = hz;
    plot.y = decades;
    double low = NAN, high = NAN;
    ctg_widen_range(decades, plot.count, &low, &high);
    high = floor(high) + 1;
    plot.y_axis = (ctg_axis){
        "Power density, ms²/Hz", fmax(floor(low), high - SPECTRUM_DECADES), high, 1, 1, true};
    for (size_t b = 0; b < CTG_BAND_COUNT; b++)
        if (edges_hz[b + 1] > edges_hz[b])
            plot.bands[plot.band_count++] = (ctg_band){names[b], edges_hz[b], edges_hz[b + 1]};
    return plot;
}

void report_add_beats(ctg_document *document, const report_findings *findings) {
    const ctg_beats *beats = &findings->record->beats;
    size_t count = beats->count;
    double *times_s = count > 1 ? ctg_document_allocate(document, 3 * count, sizeof(double)) : NULL;
    if (!times_s)
        return;
    double *normal_ms = times_s + count, *rejected_ms = normal_ms + count;
    for (size_t i = 0; i < count; i++) {
        bool is_normal = ctg_hrv_verdict(findings->hrv, i) == CTG_INTERVAL_NORMAL;
        times_s[i] = beats->items[i].time_s;
        normal_ms[i] = is_normal ? beats->items[i].rr_ms : NAN;
        rejected_ms[i] = is_normal ? NAN : beats->items[i].rr_ms;
    }
    const ctg_curve normal = {"Normal interval",   "ms",  {CTG_INK, 0.6, 0},
                              .values = normal_ms, count, .decimals = 3,
                              times_s[0],          1000,  times_s};
    add_tachogram(document, findings, normal, rejected_ms);
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_PLOTS, NULL);
    if (!block)
        return;
    block->plots[block->plot_count++] = poincare_plot(&normal);
    block->plots[block->plot_count++] = spectrum_plot(document, findings);
}

static ctg_panel signal_panel(ctg_document *document, const report_kept_channel *kept,
                              bool is_audio, double height) {
    const ctg_channel *channel = &kept->channel;
    const char *name = ctg_document_text(document, "%s", channel->label);
    const char *unit = channel->unit[0] ? ctg_document_text(document, "%s", channel->unit)
                       : is_audio       ? "full scale"
                                        : "no unit";
    double low = NAN, high = NAN;
    ctg_widen_range(kept->values, kept->count, &low, &high);
    /* A long label is cut short here, lest the unit be cut off. */
    char brief[BRIEF_LABEL_BYTES];
    ctg_utf8_copy(brief, sizeof brief, name, strlen(name));
    const char *title =
        ctg_document_text(document, "%s%s, %s", brief, strcmp(brief, name) != 0 ? "…" : "", unit);
    ctg_axis axis = ctg_round_axis(title, low, high, height < SIGNAL_HEIGHT ? 4 : 6);
    int decimals = (int)fmax(0, fmin(3 - floor(log10(axis.step)), 12));
    ctg_curve line = {name,
                      unit,
                      {CTG_INK, 0.45, 0},
                      .values = kept->values,
                      kept->count,
                      decimals,
                      channel->start_s + kept->first / channel->rate_hz,
                      channel->rate_hz};
    return (ctg_panel){axis, height, .lines = {line}, .line_count = 1};
}

void report_add_signal(ctg_document *document, const report_findings *findings) {
    const report_excerpt *excerpt = &findings->excerpt;
    const char *source = findings->record->source;
    bool shows_heart = source && strcmp(source, "trace") != 0 && strcmp(source, "ehg") != 0;
    if (excerpt->channels[0].count == 0 || !(shows_heart || findings->settings->signal_channels))
        return;
    ctg_block *block = ctg_add_block(document, CTG_BLOCK_TIMELINE, "Signal");
    if (!block)
        return;
    ctg_timeline *timeline = &block->timeline;
    timeline->start_s = timeline->end_s = excerpt->from_s;
    for (size_t c = 0; c < excerpt->count; c++) {
        ctg_panel *panel = &timeline->panels[timeline->panel_count++];
        *panel = signal_panel(document, &excerpt->channels[c], excerpt->tap.source.is_audio,
                              excerpt->count > 1 ? LEAD_HEIGHT : SIGNAL_HEIGHT);
        timeline->end_s = fmax(timeline->end_s, ctg_line_time(panel->lines, panel->lines->count));
    }
    const ctg_beats *beats = &findings->record->beats;
    for (size_t i = 0; i < beats->count; i++) {
        double time_s = beats->items[i].time_s;
        if (time_s >= timeline->start_s && time_s < timeline->end_s)
            ctg_add_span(document, &timeline->instants,
                         (ctg_lane_span){time_s, time_s, .colour = CTG_VERMILION});
    }
    block->caption = !findings->has_beats ? "as recorded; this analysis gives no beats"
                     : timeline->instants.count == 0
                         ? "as recorded; no beat was detected in this stretch"
                         : "as recorded, with a pair of ticks at each detected beat";
    if (excerpt->left_out > 0)
        block->caption = ctg_document_text(document, "%s; %zu of %zu channels", block->caption,
                                           excerpt->count, excerpt->count + excerpt->left_out);
}
