#include "cmd/common/progress.h"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "core/array.h"

enum { BAR_WIDTH = 24, USUAL_COLUMNS = 80 };
static const double REDRAW_S = 0.1, ESTIMATE_AFTER_S = 2;

static double now_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* The reader of a pipe may print to the terminal at any moment, and into the bar. */
static bool is_piped(FILE *file) {
    struct stat status;
    return fstat(fileno(file), &status) == 0 &&
           (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

cli_progress cli_progress_start(const cli_messages *messages, FILE *results, size_t total) {
    const char *terminal = getenv("TERM");
    cli_progress progress = {
        .messages = messages,
        .total = total,
        .is_on = total > 1 && !messages->quiet && isatty(fileno(messages->file)) &&
                 !(terminal && strcmp(terminal, "dumb") == 0) && !(results && is_piped(results)),
        .shares_terminal = results && isatty(fileno(results)),
        .started_s = now_s(),
    };
    cli_progress_show(&progress, 0);
    return progress;
}

static bool is_in_background(int terminal) {
    pid_t foreground = tcgetpgrp(terminal);
    return foreground > 0 && foreground != getpgrp();
}

static int columns_of(int terminal) {
    struct winsize size;
    return ioctl(terminal, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : USUAL_COLUMNS;
}

void cli_progress_show(cli_progress *progress, size_t done) {
    if (!progress->is_on)
        return;
    FILE *file = progress->messages->file;
    double time_s = now_s(), spent_s = time_s - progress->started_s;
    if ((progress->is_drawn && time_s - progress->drawn_s < REDRAW_S) ||
        is_in_background(fileno(file)))
        return;
    char bar[BAR_WIDTH + 1] = "", estimate[48] = "", line[200];
    memset(bar, '-', BAR_WIDTH);
    memset(bar, '#', BAR_WIDTH * done / progress->total);
    if (done > 0 && spent_s >= ESTIMATE_AFTER_S) {
        long left_s = (long)(spent_s * (double)(progress->total - done) / (double)done);
        snprintf(estimate, sizeof estimate, ", %ld:%02ld:%02ld left", left_s / 3600,
                 left_s / 60 % 60, left_s % 60);
    }
    snprintf(line, sizeof line, "%s: [%s] %zu of %zu%s", progress->messages->tool, bar, done,
             progress->total, estimate);
    /* A line that wrapped could not be erased. */
    fprintf(file, "\r%.*s\033[K", columns_of(fileno(file)) - 1, line);
    fflush(file);
    progress->is_drawn = true;
    progress->drawn_s = time_s;
}

void cli_progress_erase(cli_progress *progress) {
    FILE *file = progress->messages->file;
    if (progress->is_drawn && !is_in_background(fileno(file))) {
        fputs("\r\033[K", file);
        fflush(file);
    }
    progress->is_drawn = false;
}
