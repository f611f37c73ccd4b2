#include "formats/audio/child.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ; /* NOLINT(readability-redundant-declaration): not every unistd.h has it. */

/* Each descriptor is first copied above the standard three, any of which it may itself be. */
static int spawn(pid_t *process, const char *const *arguments, const int standard[3]) {
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions), copies[3] = {-1, -1, -1};
    if (failure)
        return failure;
    for (int i = 0; i < 3 && !failure; i++) {
        copies[i] = fcntl(standard[i], F_DUPFD_CLOEXEC, 3);
        failure = copies[i] < 0 ? errno : posix_spawn_file_actions_adddup2(&actions, copies[i], i);
    }
    if (!failure)
        failure =
            posix_spawnp(process, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    for (int i = 0; i < 3; i++)
        if (copies[i] >= 0)
            close(copies[i]);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

static int start(ctg_child *child, const char *const *arguments, int input, int messages) {
    int ends[2];
    if (pipe(ends) != 0)
        return errno;
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    pid_t process = 0;
    child->output = fdopen(ends[0], "rb");
    int failure =
        child->output ? spawn(&process, arguments, (const int[]){input, ends[1], messages}) : errno;
    if (!child->output)
        close(ends[0]);
    close(ends[1]);
    child->process = failure ? 0 : process;
    return failure;
}

int ctg_child_start(ctg_child *child, const char *const *arguments, int input, int messages) {
    /* A program that another thread starts must not inherit the pipe, and so hold it open. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    int failure = start(child, arguments, input, messages);
    pthread_mutex_unlock(&lock);
    return failure;
}

int ctg_child_wait(ctg_child *child) {
    int status = 0;
    if (child->output)
        fclose(child->output);
    while (child->process > 0 && waitpid(child->process, &status, 0) < 0 && errno == EINTR)
        continue;
    *child = (ctg_child){0};
    return status;
}

void ctg_child_stop(ctg_child *child) {
    if (child->process > 0)
        kill(child->process, SIGKILL);
    ctg_child_wait(child);
}
