/* The facts in the comments of a WFDB header. */
#ifndef CTG_FORMATS_WFDB_COMMENTS_H
#define CTG_FORMATS_WFDB_COMMENTS_H

#include "core/metadata.h"
#include "formats/stream/stream.h"

/** Adds the facts in the text of a header. Returns false if memory runs out. */
bool wfdb_read_comments(ctg_bytes header, ctg_metadata *metadata, ctg_error *error);

#endif
