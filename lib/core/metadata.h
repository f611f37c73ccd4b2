/* The facts that a file's header gives about a record, and the columns that hold them. */
#ifndef CTG_CORE_METADATA_H
#define CTG_CORE_METADATA_H

#include "core/field.h"
#include "ctg/error.h"

/** The most facts of one record, and the most columns of a cohort. */
enum { CTG_MAX_METADATA = 500 };

/** A column has the last of these that any of its values needs. */
typedef enum { CTG_META_INTEGER, CTG_META_NUMBER, CTG_META_TEXT } ctg_metadata_type;

typedef struct {
    char name[64]; /**< Of its column, such as "meta_ph". */
    char *value;   /**< UTF-8, and empty if it is missing. NULL in a list of columns. */
    ctg_metadata_type type;
} ctg_metadata_item;

/** All zeros is empty, and takes no personal facts. */
typedef struct ctg_metadata {
    ctg_metadata_item *items;
    size_t count, capacity;
    bool keeps_personal; /**< Names, dates of birth, and free text, which may hold either. */
    bool is_full;        /**< A fact was left out, as there were too many. */
} ctg_metadata;

/** What a reader knows of a fact, as bits. */
enum { CTG_META_IS_TEXT = 1, CTG_META_IS_PERSONAL = 2 };

/**
 * Adds a fact under its key in lower case, with "_" between words. The values of a key that is
 * repeated are joined. Returns false if memory runs out.
 */
bool ctg_metadata_add(ctg_metadata *metadata, const char *key, const char *value, unsigned flags,
                      ctg_error *error);

/** Gives `columns` a place and a fitting type for each fact. Returns false if memory runs out. */
bool ctg_metadata_widen(ctg_metadata *columns, const ctg_metadata *facts, ctg_error *error);

/**
 * Writes a field for each column, which borrows from both lists. Warns of a fact that has no
 * column, or does not fit its type.
 */
void ctg_metadata_fields(const ctg_metadata *columns, const ctg_metadata *facts, ctg_field *fields,
                         ctg_warnings *warnings);

void ctg_metadata_clear(ctg_metadata *metadata);

#endif
