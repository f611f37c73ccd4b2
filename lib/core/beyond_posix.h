/* The functions beyond POSIX.1-2008 that the code may use, because glibc, musl, macOS and the BSDs
 * all have them. A build with CTG_PORTABLE hides every other, and includes this in each file. */
#ifndef CTG_CORE_BEYOND_POSIX_H
#define CTG_CORE_BEYOND_POSIX_H

#include <stddef.h>
#include <strings.h> /* Their <string.h> includes it. */
#include <time.h>

/* NOLINTBEGIN(readability-redundant-declaration) */
int asprintf(char **text, const char *format, ...);
void *memmem(const void *bytes, size_t count, const void *wanted, size_t wanted_count);
char *strcasestr(const char *text, const char *wanted);
char *strsep(char **rest, const char *separators);
time_t timegm(struct tm *parts);
/* NOLINTEND(readability-redundant-declaration) */

#endif
