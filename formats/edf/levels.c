#include "formats/edf/levels.h"

#include <math.h>

#include "core/array.h"
#include "formats/edf/fields.h"

enum { MAX_STEPS = 65535, FIRST_SLOTS = 64 };
/* As a share of one step: what rounding in doubles can explain. */
static const double SLACK = 1e-6;

static bool insert(double *slots, size_t slot_count, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    size_t at = (size_t)(((bits ^ bits >> 32) * 0x9e3779b97f4a7c15U) >> 40);
    for (at &= slot_count - 1; slots[at] != value; at = (at + 1) & (slot_count - 1)) {
        if (isnan(slots[at])) {
            slots[at] = value;
            return true;
        }
    }
    return false;
}

static bool grow(edf_levels *levels, ctg_error *error) {
    size_t count = levels->slot_count ? 2 * levels->slot_count : FIRST_SLOTS;
    double *slots = ctg_allocate(count, sizeof *slots, error);
    if (!slots)
        return false;
    for (size_t i = 0; i < count; i++)
        slots[i] = NAN;
    for (size_t i = 0; i < levels->slot_count; i++)
        if (!isnan(levels->slots[i]))
            insert(slots, count, levels->slots[i]);
    free(levels->slots);
    levels->slots = slots;
    levels->slot_count = count;
    return true;
}

void edf_levels_clear(edf_levels *levels) {
    free(levels->slots);
    levels->slots = NULL;
    levels->slot_count = levels->distinct = 0;
}

bool edf_levels_add(edf_levels *levels, ctg_samples samples, ctg_error *error) {
    for (size_t i = 0; i < samples.count; i++) {
        double value = samples.values[i] + 0.0; /* Makes -0 into 0. */
        if (isnan(value)) {
            levels->has_missing = true;
            continue;
        }
        if (!levels->has_values || value < levels->min)
            levels->min = value;
        if (!levels->has_values || value > levels->max)
            levels->max = value;
        levels->has_values = true;
        if (levels->overflowed)
            continue;
        if (3 * levels->distinct >= 2 * levels->slot_count && !grow(levels, error))
            return false;
        levels->distinct += insert(levels->slots, levels->slot_count, value);
        levels->overflowed = levels->distinct > MAX_STEPS + 1;
        if (levels->overflowed)
            edf_levels_clear(levels);
    }
    return true;
}

/* The nearest number that eight characters can hold, in the direction of `rounding`. */
static double to_field(double value, double (*rounding)(double)) {
    double room = value < 0 ? 1e7 : 1e8;
    if (fabs(value) >= room - 1) {
        double unit = pow(10, floor(log10(fabs(value))) - 1); /* As in -1.2e+15. */
        return rounding(value / unit) * unit;
    }
    double power = room / 100;
    for (long limit = 10; fabs(value) >= (double)limit && power > 1; limit *= 10)
        power /= 10;
    return rounding(value * power) / power;
}

void edf_spell(double value, char text[CTG_NUMBER_SIZE]) {
    if (ctg_format_number(value, CTG_EXACT, text) > EDF_NUMBER_BYTES)
        snprintf(text, CTG_NUMBER_SIZE, "%.1e", value);
}

static bool all_on_steps(const double *sorted, size_t count, double step) {
    for (size_t i = 1; i < count; i++) {
        double steps = (sorted[i] - sorted[0]) / step;
        if (!(fabs(steps - round(steps)) <= SLACK))
            return false;
    }
    return true;
}

/* The fewest equal steps from min to max that meet every value; -1 if 16 bits have too few. */
static long count_steps(edf_levels *levels) {
    double *values = levels->slots, span = levels->max - levels->min, closest = span;
    if (levels->overflowed)
        return -1;
    if (span == 0)
        return 0;
    size_t count = 0;
    for (size_t i = 0; i < levels->slot_count; i++)
        if (!isnan(values[i]))
            values[count++] = values[i];
    qsort(values, count, sizeof *values, ctg_compare_doubles);
    for (size_t i = 1; i < count; i++)
        closest = fmin(closest, values[i] - values[i - 1]);
    /* The two closest values are a whole number of steps apart, and most often one. */
    for (long apart = 1; span / closest * (double)apart < MAX_STEPS + 0.5; apart++) {
        long steps = lround(span / closest * (double)apart);
        if (all_on_steps(values, count, span / (double)steps))
            return steps;
    }
    return -1;
}

typedef struct {
    long steps;
    double value, error;
} range_end;

/* Of the levels `least` to `most` steps from `start`, the first that a header holds, or the best.
 */
static range_end find_end(double start, double step, long least, long most) {
    range_end best = {least, start, INFINITY};
    for (long steps = least; steps <= most && best.error > 0; steps++) {
        double level = start + (double)steps * step, value = to_field(level, round);
        double noise = fmin(SLACK * fabs(step), 1e-13 * (fabs(start) + fabs(level)));
        double error = fabs(value - level) <= noise ? 0 : fabs(value - level);
        if (error < best.error * (1 - SLACK))
            best = (range_end){steps, value, error};
    }
    return best;
}

static edf_range plain_range(const edf_levels *levels) {
    double margin = levels->has_missing ? (levels->max - levels->min) / (MAX_STEPS - 1) : 0;
    edf_range range = {to_field(levels->min - margin, floor), to_field(levels->max, ceil),
                       INT16_MIN, INT16_MAX};
    if (range.physical_min == range.physical_max)
        range.physical_min = to_field(range.physical_min - 1 - fabs(levels->min), floor);
    return range;
}

typedef struct {
    edf_range range;
    double error;
} range_fit;

/* The range that has a code for each of `steps` equal steps from min to max. */
static range_fit fit_steps(const edf_levels *levels, long steps) {
    long reserved = levels->has_missing, spare = MAX_STEPS - (steps > 0 ? steps : 1);
    if (steps < 0 || spare < reserved)
        return (range_fit){.error = INFINITY};
    double lone_step = reserved && levels->min > 0 ? levels->min : 1;
    double step = steps > 0 ? (levels->max - levels->min) / (double)steps : lone_step;

    /* Other programs show a missing sample as the minimum. For a rate, they expect that as 0. */
    double to_zero = round(levels->min / step);
    long least = reserved && to_zero >= 1 && to_zero <= (double)spare ? (long)to_zero : reserved;
    range_end low = find_end(levels->min, -step, least, spare);
    range_end high = find_end(levels->max, step, steps == 0, MAX_STEPS - steps - low.steps);
    long total = low.steps + steps + high.steps, lowest = -(total + 1) / 2;
    return (range_fit){{low.value, high.value, (double)lowest, (double)(lowest + total)},
                       low.value < high.value ? fmax(low.error, high.error) : INFINITY};
}

/* Whether a 12-bit or 16-bit converter with this step spans a round number. */
static bool is_converter_step(double step) {
    static const double counts[] = {4095, MAX_STEPS - 1, MAX_STEPS};
    for (size_t i = 0; i < CTG_COUNT(counts); i++)
        if (fabs(to_field(step * counts[i], round) / (step * counts[i]) - 1) < 1e-13)
            return true;
    return false;
}

/* Divides the steps, if 16 bits allow, so that 0 is a level and can stand for what is missing. */
static long steps_through_zero(const edf_levels *levels, long steps) {
    double span = levels->max - levels->min;
    if (!levels->has_missing || levels->min <= 0 || steps <= 0)
        return steps;
    for (long finer = steps; levels->max / span * (double)finer <= MAX_STEPS; finer += steps) {
        double to_zero = levels->min / span * (double)finer;
        if (fabs(to_zero - round(to_zero)) <= SLACK)
            return finer;
    }
    return steps;
}

static range_fit best_fit(const edf_levels *levels, long steps) {
    enum { MAX_TRIES = 32 };
    range_fit best = fit_steps(levels, steps_through_zero(levels, steps));
    /* A signal of few levels, such as a square wave, hides the finer step of its converter. */
    for (long finer = 2 * steps, tries = 0;
         steps > 0 && finer <= MAX_STEPS && tries < MAX_TRIES && best.error > 0; finer += steps) {
        if (!is_converter_step((levels->max - levels->min) / (double)finer))
            continue;
        range_fit fit = fit_steps(levels, finer);
        best = fit.error < best.error ? fit : best;
        tries++;
    }
    edf_range plain = plain_range(levels);
    double plain_error = (plain.physical_max - plain.physical_min) / MAX_STEPS / 2;
    return best.error <= plain_error ? best : (range_fit){plain, plain_error};
}

edf_range edf_levels_range(edf_levels *levels, bool is_padded) {
    long steps = count_steps(levels);
    range_fit needed = best_fit(levels, steps);
    if (levels->has_missing || !is_padded)
        return needed.range;
    levels->has_missing = true;
    range_fit roomy = best_fit(levels, steps);
    levels->has_missing = roomy.error == 0 || needed.error > 0;
    return levels->has_missing ? roomy.range : needed.range;
}
