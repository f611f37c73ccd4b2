/* Formats that are not read, so that a message can name them and say how to convert them. */
#ifndef CTG_FORMATS_STREAM_FOREIGN_H
#define CTG_FORMATS_STREAM_FOREIGN_H

#include "formats/stream/stream.h"

/** Returns false, with that message, if `head` is the start of such a file. */
bool ctg_refuse_foreign(ctg_bytes head, ctg_error *error);

#endif
