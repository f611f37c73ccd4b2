/* What a user can tell a reader that the file does not. */
#ifndef CTG_FORMATS_READ_OPTIONS_H
#define CTG_FORMATS_READ_OPTIONS_H

#include "formats/stream.h"

/** All zeros leaves everything to the file. */
typedef struct {
    const char *format; /**< A format's name. */
    double rate_hz;     /**< Of input that has no clock of its own. */
    /** Pass data on as it arrives. A table's record may then come in pieces of one name. */
    bool live;
    ctg_stream_watch *watch; /**< For every stream that a reader opens. */
} ctg_read_options;

#endif
