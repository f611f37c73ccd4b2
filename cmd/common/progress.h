/* A progress bar on the last line of a terminal. One thread at a time may use it. */
#ifndef CTG_CMD_PROGRESS_H
#define CTG_CMD_PROGRESS_H

#include "cmd/common/messages.h"

typedef struct {
    const cli_messages *messages;
    size_t total;
    bool is_on, is_drawn;
    bool shares_terminal; /**< The results go to a terminal too. */
    double started_s, drawn_s;
} cli_progress;

/** It is on only for several inputs, on a terminal, and if `results` go to no other program. */
cli_progress cli_progress_start(const cli_messages *messages, FILE *results, size_t total);

/** Draws the bar, unless that was done a moment ago. */
void cli_progress_show(cli_progress *progress, size_t done);

/** Call it before anything else is written to the terminal, and at the end. */
void cli_progress_erase(cli_progress *progress);

#endif
