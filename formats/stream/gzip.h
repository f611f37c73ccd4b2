/* Undoes gzip as the bytes arrive. */
#ifndef CTG_FORMATS_STREAM_GZIP_H
#define CTG_FORMATS_STREAM_GZIP_H

#include <stdint.h>

#include "ctg/error.h"

typedef struct ctg_gzip ctg_gzip;

/** Gives up to `room` more compressed bytes; none means the end. */
typedef bool (*ctg_gzip_supply)(void *state, uint8_t *buffer, size_t room, size_t *count,
                                ctg_error *error);

/** `head` is what was already taken from `supply`. Returns NULL if memory runs out. */
ctg_gzip *ctg_gzip_new(const uint8_t *head, size_t head_count, ctg_gzip_supply supply, void *state,
                       ctg_error *error);
void ctg_gzip_free(ctg_gzip *gzip);

/** Gives up to `room` bytes; none means the end. Fails on damage and past the size limit. */
bool ctg_gzip_read(ctg_gzip *gzip, uint8_t *buffer, size_t room, size_t *count, ctg_error *error);

#endif
