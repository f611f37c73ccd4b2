/* The options that set the limits of episodes of rate, for every tool that reports them. */
#ifndef CTG_RHYTHM_EPISODE_OPTIONS_H
#define CTG_RHYTHM_EPISODE_OPTIONS_H

#include "core/options.h"
#include "ctg/rhythm.h"

/** Sets `episodes` to the defaults, with NaN where they depend on the subject. */
ctg_option_group ctg_episode_group(ctg_episode_options *episodes);

/** After parsing, fills in what was left to the subject. */
void ctg_settle_episodes(ctg_episode_options *episodes, ctg_subject subject);

#endif
