#include "formats/monitor/block.h"

#include <stdio.h>

void ctg_monitor_add_channel(ctg_monitor_block *block, const char *label, const char *unit,
                             double rate_hz, int64_t samples) {
    ctg_channel *channel = &block->channels[block->channel_count++];
    *channel = (ctg_channel){.rate_hz = rate_hz, .samples = samples};
    snprintf(channel->label, sizeof channel->label, "%s", label);
    snprintf(channel->unit, sizeof channel->unit, "%s", unit);
}

void ctg_monitor_add(ctg_monitor_block *block, const double *values) {
    for (size_t c = 0; c < block->channel_count; c++)
        block->values[c][block->count] = values[c];
    block->count++;
    block->total++;
}

static double seconds_of(const ctg_monitor_block *block, int64_t samples) {
    return (double)samples / block->channels[0].rate_hz;
}

ctg_read ctg_monitor_deliver(ctg_monitor_block *block, ctg_samples *samples, ctg_error *error) {
    if (seconds_of(block, block->total) > CTG_MAX_DURATION_S) {
        ctg_error_set(error, 0, "runs past the limit of %.0f days; split it, or check `rate`",
                      CTG_MAX_DURATION_S / 86400);
        return CTG_READ_FAILED;
    }
    size_t count = block->count;
    for (size_t c = 0; c < block->channel_count; c++)
        samples[c] = (ctg_samples){block->values[c], count};
    block->count = 0;
    return count ? CTG_READ_OK : CTG_READ_END;
}

void ctg_damage_begin(ctg_damage *damage, const ctg_monitor_block *block) {
    if (damage->places++ == 0)
        damage->first_s = seconds_of(block, block->total);
}

void ctg_damage_report(ctg_damage *damage, const ctg_monitor_block *block, ctg_warnings *warnings) {
    if (damage->places > 0)
        ctg_warn(warnings,
                 "damaged in %lld place%s, first at %.2f s: %lld byte%s passed over, and %.2f s "
                 "marked as lost; if more went missing, later times are early",
                 (long long)damage->places, damage->places == 1 ? "" : "s", damage->first_s,
                 (long long)damage->bytes, damage->bytes == 1 ? "" : "s",
                 seconds_of(block, damage->samples));
    *damage = (ctg_damage){0};
}
