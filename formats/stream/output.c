#include "formats/stream/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_TRIES = 1000, BUFFER_BYTES = 1 << 16 };

bool ctg_write_failed(ctg_error *error) {
    return CTG_FAIL_AS(error, CTG_ERROR_FILE, "cannot write: %s",
                       errno ? strerror(errno) : "a write failed");
}

static int folder_length(const ctg_output *output) {
    const char *slash = strrchr(output->target, '/');
    return slash ? (int)(slash - output->target) + 1 : 0;
}

/* Gives the nameless file `descriptor`, or with -1 a new file, a free name beside the target. */
static int name_temporary(ctg_output *output, int descriptor) {
    char link[64];
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    for (int attempt = 0; attempt < NAME_TRIES; attempt++) {
        snprintf(output->temporary, sizeof output->temporary, "%.*s.ctg-%ld-%d.tmp",
                 folder_length(output), output->target, (long)getpid(), attempt);
        int result = descriptor < 0
                         ? open(output->temporary, O_RDWR | O_CREAT | O_EXCL, 0666)
                         : linkat(AT_FDCWD, link, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW);
        if (result >= 0)
            return result;
        if (errno != EEXIST)
            break;
    }
    output->temporary[0] = '\0';
    return -1;
}

/* A file without a name vanishes however the program ends. Only Linux has them, and not on every
 * file system. */
static int open_temporary(ctg_output *output) {
#ifdef O_TMPFILE
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", folder_length(output), output->target);
    int descriptor =
        access("/proc/self/fd", X_OK) == 0 ? open(folder, O_TMPFILE | O_RDWR, 0666) : -1;
    if (descriptor >= 0)
        return descriptor;
#endif
    return name_temporary(output, -1);
}

static bool open_file(ctg_output *output, const char *path, bool in_place, ctg_error *error) {
    *output = (ctg_output){.file = stdout};
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return true;
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (in_place || (exists && !S_ISREG(old.st_mode))) {
        output->file = fopen(path, "wb");
        return output->file || ctg_write_failed(error);
    }
    output->file = NULL;
    if (exists && access(path, W_OK) != 0)
        return ctg_write_failed(error);
    /* Writing through a symbolic link replaces the file, not the link. */
    if (!exists || !realpath(path, output->target))
        snprintf(output->target, sizeof output->target, "%s", path);
    int descriptor = open_temporary(output);
    if (descriptor >= 0 && exists)
        fchmod(descriptor, old.st_mode & 0777);
    if (descriptor >= 0 && (output->file = fdopen(descriptor, "w+b")))
        return true;
    ctg_write_failed(error);
    if (descriptor >= 0)
        close(descriptor);
    ctg_output_abandon(output);
    return false;
}

bool ctg_output_open(ctg_output *output, const char *path, bool in_place, ctg_error *error) {
    if (!open_file(output, path, in_place, error))
        return false;
    /* With stdio's own few kilobytes, system calls are a fifth of the time to write a table. */
    if (!isatty(fileno(output->file)) && (output->buffer = malloc(BUFFER_BYTES)))
        setvbuf(output->file, output->buffer, _IOFBF, BUFFER_BYTES);
    return true;
}

bool ctg_output_commit(ctg_output *output, ctg_error *error) {
    bool renames = output->target[0] != '\0';
    errno = 0;
    bool done =
        fflush(output->file) == 0 && !ferror(output->file) &&
        (!renames || output->temporary[0] || name_temporary(output, fileno(output->file)) >= 0);
    if (done) {
        FILE *file = output->file;
        output->file = NULL;
        done = fclose(file) == 0 && (!renames || rename(output->temporary, output->target) == 0);
    }
    if (done)
        output->temporary[0] = '\0';
    else
        ctg_write_failed(error);
    ctg_output_abandon(output);
    return done;
}

void ctg_output_abandon(ctg_output *output) {
    if (output->file)
        fclose(output->file);
    if (output->temporary[0])
        unlink(output->temporary);
    free(output->buffer);
    output->file = NULL;
    output->buffer = NULL;
    output->temporary[0] = '\0';
}
