/* What a file is to a record: the record itself, one of its parts, or notes beside it. */
#ifndef CTG_FORMATS_INPUT_ROLES_H
#define CTG_FORMATS_INPUT_ROLES_H

#include "ctg/error.h"

/** Of files with one name, the earliest role stands for the record. */
typedef enum {
    CTG_FILE_RECORD,
    CTG_FILE_BEATS,        /**< x.beats.csv, or WFDB annotations. */
    CTG_FILE_EVENTS,       /**< x.events.csv. */
    CTG_FILE_EMPTY_HEADER, /**< It has no signals, and only gives annotations their clock. */
    CTG_FILE_PART,         /**< Samples that are read through a header. */
    CTG_FILE_UNKNOWN,
    CTG_FILE_DOCUMENT, /**< A README, a licence, a list of checksums. */
} ctg_file_role;

/** Goes by the name, and by the content only where the name does not tell. */
ctg_file_role ctg_file_role_of(const char *path);

/** Returns false to stop. `path` need not exist. */
typedef bool (*ctg_part_visitor)(void *context, const char *path);

/** Visits the signal files and segments that `path` names, if it is a header. False if stopped. */
bool ctg_visit_parts(const char *path, ctg_part_visitor visit, void *context);

/**
 * Visits every file that reading `path` may open, itself too. False if stopped, or if they cannot
 * be told without reading it.
 */
bool ctg_visit_sources(const char *path, ctg_part_visitor visit, void *context);

#endif
