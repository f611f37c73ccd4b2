#include "analysis/rhythm/episode_options.h"

#include <math.h>

#define MEMBER(name) offsetof(ctg_episode_options, name)

static const ctg_option options[] = {
    {"tachycardia", CTG_AS_NUMBER, MEMBER(tachycardia_bpm), "BPM",
     "tachycardia is above this [160; 100 for an adult]", .min = 10, .max = 400},
    {"bradycardia", CTG_AS_NUMBER, MEMBER(bradycardia_bpm), "BPM",
     "bradycardia is below this [110; 60 for an adult]", .min = 10, .max = 400},
    {"fall", CTG_AS_NUMBER, MEMBER(fall_bpm), "BPM",
     "a sustained fall is this far below the earlier baseline", .min = 1, .max = 200},
    {"episode-time", CTG_AS_TIME, MEMBER(episode_s), "TIME",
     "least duration of a tachycardia, bradycardia or sustained fall", .min = 1, .max = 86400},
    {"tachyarrhythmia", CTG_AS_NUMBER, MEMBER(tachyarrhythmia_bpm), "BPM",
     "tachyarrhythmia is above this [200; 150 for an adult]", .min = 10, .max = 400},
    {"tachyarrhythmia-time", CTG_AS_TIME, MEMBER(tachyarrhythmia_s), "TIME",
     "least duration of a tachyarrhythmia", .min = 1, .max = 86400},
    {"halving-tolerance", CTG_AS_NUMBER, MEMBER(halving_tolerance), "SHARE",
     "how far from half the rate of a suspected block may be", .min = 0.01, .max = 0.5},
    {"halving-time", CTG_AS_TIME, MEMBER(halving_s), "TIME", "least duration of a suspected block",
     .min = 1, .max = 86400},
    {"max-loss", CTG_AS_TIME, MEMBER(max_loss_s), "TIME",
     "longest signal loss that does not end an episode", .max = 86400},
    {0},
};

ctg_option_group ctg_episode_group(ctg_episode_options *episodes) {
    *episodes = ctg_episode_defaults(CTG_FETAL);
    episodes->tachycardia_bpm = episodes->bradycardia_bpm = episodes->tachyarrhythmia_bpm = NAN;
    return (ctg_option_group){"Episodes of rate", options, episodes, false};
}

void ctg_settle_episodes(ctg_episode_options *episodes, ctg_subject subject) {
    ctg_episode_options defaults = ctg_episode_defaults(subject);
    if (isnan(episodes->tachycardia_bpm))
        episodes->tachycardia_bpm = defaults.tachycardia_bpm;
    if (isnan(episodes->bradycardia_bpm))
        episodes->bradycardia_bpm = defaults.bradycardia_bpm;
    if (isnan(episodes->tachyarrhythmia_bpm))
        episodes->tachyarrhythmia_bpm = defaults.tachyarrhythmia_bpm;
}
