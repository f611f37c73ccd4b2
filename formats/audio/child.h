/* Runs another program, without a shell, and reads its output. */
#ifndef CTG_FORMATS_AUDIO_CHILD_H
#define CTG_FORMATS_AUDIO_CHILD_H

#include <stdio.h>
#include <sys/types.h>

/** All zeros is no program. */
typedef struct {
    pid_t process; /**< 0 once it has ended. */
    FILE *output;
} ctg_child;

/**
 * Starts the program that PATH has for `arguments[0]`, with the two descriptors as its standard
 * input and standard error. Returns 0, or an errno.
 */
int ctg_child_start(ctg_child *child, const char *const *arguments, int input, int messages);

/** Closes the output and waits for the program's end. Returns its status, as waitpid() has it. */
int ctg_child_wait(ctg_child *child);

/** Ends the program, if it still runs, and waits for that. */
void ctg_child_stop(ctg_child *child);

#endif
