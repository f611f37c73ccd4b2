/* Limits that every reader and option holds to, far above real use. */
#ifndef CTG_CORE_LIMITS_H
#define CTG_CORE_LIMITS_H

#define CTG_MAX_CHANNELS 1024
#define CTG_MAX_RATE_HZ 1e6
#define CTG_MAX_DURATION_S (100 * 86400.0)
/** Missing samples, over all channels, that a reader makes up to fill the gaps of one record. */
#define CTG_MAX_GAP_SAMPLES 1e9

#endif
