/* A file that is written once and then read back: in memory while it is small. */
#ifndef CTG_CMD_SPOOL_H
#define CTG_CMD_SPOOL_H

#include <stdio.h>

#define CLI_SPOOL_MEMORY_BYTES ((size_t)256 * 1024)

/**
 * Past its memory it moves to a nameless file in $TMPDIR. It can seek only to its start. If any
 * write was lost, that fails or ferror() is set. NULL if memory runs out.
 */
FILE *cli_spool_open(void);

#endif
