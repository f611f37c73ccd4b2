/* The options that set the limits of episodes of rate, for every tool that reports them. */
#ifndef CTG_CMD_RHYTHM_OPTIONS_H
#define CTG_CMD_RHYTHM_OPTIONS_H

#include "cmd/common/options.h"
#include "ctg/rhythm.h"

/** Sets `episodes` to the defaults, with NaN where they depend on the subject. */
cli_group cli_episode_group(ctg_episode_options *episodes);

/** After parsing, fills in what was left to the subject. */
void cli_settle_episodes(ctg_episode_options *episodes, ctg_subject subject);

#endif
