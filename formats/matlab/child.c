/* A child inherits any lock that another thread holds. The C library frees its own, but a
 * sanitizer's allocator does not. So a child that makes no progress ends, and is started again. */
#include "formats/matlab/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "core/array.h"

/* The last attempt is not watched, so a slow disk only costs time. */
enum { ATTEMPTS = 4, STALLED_STATUS = 3, LEAST_PROGRESS_NS = 500000 };

static void end_if_stalled(int signal_number) {
    (void)signal_number;
    static long long last_ns; /* Set only in a child, which has one thread. */
    struct timespec used;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    long long now_ns = used.tv_sec * 1000000000LL + used.tv_nsec;
    if (now_ns - last_ns < LEAST_PROGRESS_NS)
        _exit(STALLED_STATUS);
    last_ns = now_ns;
    alarm(1);
}

static void watch_progress(void) {
    struct sigaction action = {.sa_handler = end_if_stalled, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGALRM, &action, NULL);
    alarm(1);
}

static void lower_limit(int resource, rlim_t most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur > most)
        setrlimit(resource, &(struct rlimit){most, most});
}

static void isolate(long cpu_s) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGSEGV, SIGBUS, SIGFPE, SIGABRT};
    for (size_t s = 0; s < CTG_COUNT(signals); s++)
        if (signal(signals[s], SIG_DFL) == SIG_IGN)
            signal(signals[s], SIG_IGN);
    int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    lower_limit(RLIMIT_CORE, 0);
    lower_limit(RLIMIT_CPU, (rlim_t)cpu_s);
}

/* Some of a sanitizer's locks spin, which looks like progress until the limit on time ends it. */
static bool deserves_another_attempt(int status) {
#ifdef CTG_SANITIZED
    return status != 0;
#else
    return WIFEXITED(status) && WEXITSTATUS(status) == STALLED_STATUS;
#endif
}

bool mat_run_in_child(void (*work)(void *state), void *state, long cpu_s, ctg_error *error) {
    for (int attempt = 1;; attempt++) {
        pid_t child = fork();
        if (child < 0)
            return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot start a process to read it: %s",
                               strerror(errno));
        if (child == 0) {
            if (attempt < ATTEMPTS)
                watch_progress();
            isolate(cpu_s);
            work(state);
            _exit(0);
        }
        int status = 0;
        while (waitpid(child, &status, 0) < 0 && errno == EINTR)
            continue;
        if (attempt == ATTEMPTS || !deserves_another_attempt(status))
            return true;
    }
}
