#include "cmd/common/heap.h"

#include <stdint.h>
#include <sys/mman.h>
#include <sys/resource.h>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(CTG_SANITIZED)

#include <malloc.h>

enum { HUGE_PAGE = 2 << 20, KEPT_BYTES = 24 << 20, CHUNK_SLACK = 256 };
enum { LIMIT_PER_ARENA = 1 << 30, MAX_ARENAS = 1024 };

/* Each thread reserves 64 MiB for an arena. It touches little of it, but under `ulimit -v`, as
 * cluster schedulers set it, what is reserved counts as used. */
static void fit_address_space(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur / LIMIT_PER_ARENA >= MAX_ARENAS ||
        limit.rlim_cur == RLIM_INFINITY)
        return;
    mallopt(M_ARENA_MAX, 1 + (int)(limit.rlim_cur / LIMIT_PER_ARENA));
}

/* A small record fits in one huge page, and then costs one fault in place of hundreds. The heap
 * starts anywhere, so its room before the next such page is taken out of use, untouched. */
static void start_on_a_huge_page(void) {
    static char *volatile skipped[2];
    char *top = skipped[0] = malloc(HUGE_PAGE / 8);
    if (!top)
        return;
    top += HUGE_PAGE / 8;
    size_t gap = HUGE_PAGE - (uintptr_t)top % HUGE_PAGE;
    if (gap > CHUNK_SLACK)
        skipped[1] = malloc(gap - CHUNK_SLACK);
    madvise(top + gap, HUGE_PAGE, MADV_HUGEPAGE); /* Only advice; without it the heap works too. */
}

void cli_tune_heap(void) {
    /* Each window of a recording frees what the next one needs; the system need not have it back.
     */
    mallopt(M_MMAP_THRESHOLD, HUGE_PAGE);
    mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
    mallopt(M_TOP_PAD, 2 * HUGE_PAGE);
    fit_address_space();
    start_on_a_huge_page();
}

#else

void cli_tune_heap(void) {
}

#endif
