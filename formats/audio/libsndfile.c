#include "formats/audio/libsndfile.h"

#include <pthread.h>

#include "core/array.h"

static ctg_sndfile_functions functions;
const ctg_sndfile_functions *const ctg_sndfile = &functions;

static struct {
    __typeof__(sf_open_virtual) *open_virtual;
    __typeof__(sf_strerror) *strerror;
} opening;

/* Guards opening: libsndfile has one variable for why an open failed in any thread. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

bool ctg_sndfile_load(ctg_error *error) {
    static const ctg_symbol symbols[] = {
        CTG_SYMBOL(functions, sf_, close),        CTG_SYMBOL(functions, sf_, command),
        CTG_SYMBOL(functions, sf_, error),        CTG_SYMBOL(functions, sf_, read_int),
        CTG_SYMBOL(functions, sf_, readf_double), CTG_SYMBOL(functions, sf_, readf_int),
        CTG_SYMBOL(functions, sf_, readf_short),  CTG_SYMBOL(functions, sf_, seek),
        CTG_SYMBOL(opening, sf_, open_virtual),   CTG_SYMBOL(opening, sf_, strerror),
    };
    static ctg_library library = CTG_LIBRARY(CTG_SNDFILE_SONAME, symbols);
    return ctg_load(&library, error);
}

SNDFILE *ctg_sndfile_open(SF_VIRTUAL_IO *io, SF_INFO *info, void *state, ctg_error *error) {
    if (!ctg_sndfile_load(error))
        return NULL;
    pthread_mutex_lock(&lock);
    SNDFILE *file = opening.open_virtual(io, SFM_READ, info, state);
    if (!file)
        ctg_error_set(error, 0, "cannot be read as audio: %s", opening.strerror(NULL));
    pthread_mutex_unlock(&lock);
    return file;
}
