/* libsndfile, which is loaded, with its seven codec libraries, only once there is audio to read. */
#ifndef CTG_FORMATS_AUDIO_LIBSNDFILE_H
#define CTG_FORMATS_AUDIO_LIBSNDFILE_H

#include <sndfile.h>

#include "core/loading.h"

typedef struct {
    __typeof__(sf_close) *close;
    __typeof__(sf_command) *command;
    __typeof__(sf_error) *error;
    __typeof__(sf_read_int) *read_int;
    __typeof__(sf_readf_double) *readf_double;
    __typeof__(sf_readf_int) *readf_int;
    __typeof__(sf_readf_short) *readf_short;
    __typeof__(sf_seek) *seek;
} ctg_sndfile_functions;

/** For use on a file that ctg_sndfile_open() has returned. */
extern const ctg_sndfile_functions *const ctg_sndfile;

/** Returns false if the library cannot be loaded. For any thread, any number of times. */
bool ctg_sndfile_load(ctg_error *error);

/** As sf_open_virtual() for reading, on any thread. Returns NULL if that or loading fails. */
SNDFILE *ctg_sndfile_open(SF_VIRTUAL_IO *io, SF_INFO *info, void *state, ctg_error *error);

#endif
