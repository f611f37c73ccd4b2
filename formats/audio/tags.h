/* The tags that hold a title and the like around a file's frames: ID3v1, ID3v2 and APEv2. */
#ifndef CTG_FORMATS_AUDIO_TAGS_H
#define CTG_FORMATS_AUDIO_TAGS_H

#include "formats/stream/stream.h"

enum { CTG_TAG_HEADER_BYTES = 32 };

/** The length of the tag that starts here, or 0. It needs CTG_TAG_HEADER_BYTES to know them all. */
size_t ctg_tag_length(ctg_bytes bytes);

/** Shows at least `wanted` bytes past any tags at the start, without taking anything. */
bool ctg_peek_past_tags(ctg_stream *stream, size_t wanted, ctg_bytes *bytes, ctg_error *error);

#endif
