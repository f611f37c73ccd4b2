/* Opens an input of any format and gives its records in turn. */
#ifndef CTG_FORMATS_INPUT_READER_H
#define CTG_FORMATS_INPUT_READER_H

#include "core/read_options.h"
#include "ctg/io.h"

/** An input that is in memory, and stands in for the file at `path`. */
typedef struct ctg_memory_input {
    char path[600], name[512];
    const void *data; /**< A file's bytes, or with channels, doubles. */
    size_t count;     /**< Of the bytes, or of each channel's samples. */
    ctg_channel *channels;
    size_t channel_count;
    struct ctg_memory_input *next;
} ctg_memory_input;

/**
 * Opens a file, or standard input for "-". `name` is for records that have none of their own; NULL
 * takes it from the path. Both strings and `options` must outlive the reader. NULL on failure.
 */
ctg_reader *ctg_reader_open_as(const char *path, const char *name, const ctg_read_options *options,
                               ctg_error *error);

/** Copies `path`, completing the bare name of a record whose format keeps it in several files. */
void ctg_locate(const char *path, char *found, size_t size);

/** Whether some format has the ending of `path`. */
bool ctg_has_known_ending(const char *path);

/** The name of the format that a file's first bytes show; NULL if they leave doubt. */
const char *ctg_evident_format(const char *path);

/** Returns false, naming the choices, unless there is a format of this name. */
bool ctg_check_format(const char *name, ctg_error *error);

#endif
