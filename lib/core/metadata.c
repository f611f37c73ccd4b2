#include "core/metadata.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

#include "core/array.h"

static const char PREFIX[] = "meta_", DIGITS[] = "0123456789";
enum { EXACT_DIGITS = 15 }; /* That a double keeps. */

/* Letters outside ASCII stay as they are. The name is cut between characters. */
static void name_column(const char *key, char *name, size_t size) {
    enum { LONGEST_CHARACTER = 4 };
    size_t used = (size_t)snprintf(name, size, "%s", PREFIX);
    for (const unsigned char *at = (const unsigned char *)key; *at; at++) {
        bool continues = (*at & 0xc0) == 0x80;
        if (used + (continues ? 1 : LONGEST_CHARACTER) >= size)
            break;
        if (*at >= 'A' && *at <= 'Z')
            name[used++] = (char)(*at - 'A' + 'a');
        else if (*at >= 0x80 || (*at >= 'a' && *at <= 'z') || strchr(DIGITS, *at))
            name[used++] = (char)*at;
        else if (name[used - 1] != '_')
            name[used++] = '_';
    }
    name[name[used - 1] == '_' ? used - 1 : used] = '\0';
}

/* A number that would not print as it was written, such as 007, is a code and so text. */
static ctg_metadata_type type_of(const char *value) {
    if (!value[0])
        return CTG_META_INTEGER;
    value += value[0] == '-' || value[0] == '+';
    size_t whole = strspn(value, DIGITS), has_point = value[whole] == '.';
    size_t fraction = has_point ? strspn(value + whole + 1, DIGITS) : 0;
    if (value[whole + has_point + fraction] || whole + fraction == 0 ||
        whole + fraction > EXACT_DIGITS || (whole > 1 && value[0] == '0'))
        return CTG_META_TEXT;
    return has_point ? CTG_META_NUMBER : CTG_META_INTEGER;
}

static ctg_metadata_item *find(const ctg_metadata *metadata, const char *name) {
    for (size_t i = 0; i < metadata->count; i++)
        if (strcmp(metadata->items[i].name, name) == 0)
            return &metadata->items[i];
    return NULL;
}

/* Leaves `*item` NULL if the list is full. */
static bool find_or_add(ctg_metadata *metadata, const char *name, ctg_metadata_item **item,
                        ctg_error *error) {
    if ((*item = find(metadata, name)))
        return true;
    if (metadata->count == CTG_MAX_METADATA) {
        metadata->is_full = true;
        return true;
    }
    if (!CTG_RESERVE(metadata->items, metadata->capacity, metadata->count + 1, error))
        return false;
    *item = &metadata->items[metadata->count++];
    **item = (ctg_metadata_item){.type = CTG_META_INTEGER};
    snprintf((*item)->name, sizeof(*item)->name, "%s", name);
    return true;
}

bool ctg_metadata_add(ctg_metadata *metadata, const char *key, const char *value, unsigned flags,
                      ctg_error *error) {
    enum { LONGEST_VALUE = 1 << 15 }; /* Once a value is this long, no more is joined to it. */
    if (flags & CTG_META_IS_PERSONAL && !metadata->keeps_personal)
        return true;
    ctg_metadata_item *item;
    char name[sizeof item->name];
    name_column(key, name, sizeof name);
    if (!find_or_add(metadata, name, &item, error))
        return false;
    if (!item)
        return true;
    size_t old_length = item->value ? strlen(item->value) : 0;
    if (old_length >= LONGEST_VALUE) {
        metadata->is_full = true;
        return true;
    }
    if (!(flags & CTG_META_IS_TEXT) && strcasecmp(value, "nan") == 0)
        value = "";
    size_t added_size = strlen("; ") + strlen(value) + 1;
    char *joined = realloc(item->value, old_length + added_size);
    if (!joined)
        return CTG_NO_MEMORY(error);
    snprintf(joined + old_length, added_size, "%s%s", old_length && value[0] ? "; " : "", value);
    item->value = joined;
    item->type = flags & CTG_META_IS_TEXT ? CTG_META_TEXT : type_of(joined);
    return true;
}

bool ctg_metadata_widen(ctg_metadata *columns, const ctg_metadata *facts, ctg_error *error) {
    for (size_t i = 0; i < facts->count; i++) {
        ctg_metadata_item *column;
        if (!find_or_add(columns, facts->items[i].name, &column, error))
            return false;
        if (column && facts->items[i].type > column->type)
            column->type = facts->items[i].type;
    }
    return true;
}

void ctg_metadata_fields(const ctg_metadata *columns, const ctg_metadata *facts, ctg_field *fields,
                         ctg_warnings *warnings) {
    for (size_t c = 0; c < columns->count; c++) {
        const ctg_metadata_item *column = &columns->items[c];
        fields[c] =
            column->type == CTG_META_TEXT
                ? ctg_text(column->name, NULL)
                : ctg_number(column->name, NAN, column->type == CTG_META_INTEGER ? 0 : CTG_EXACT);
    }
    bool is_whole = !facts->is_full;
    for (size_t i = 0; i < facts->count; i++) {
        const ctg_metadata_item *fact = &facts->items[i], *column = find(columns, fact->name);
        if (!fact->value || !fact->value[0])
            continue;
        if (!column || fact->type > column->type)
            is_whole = false;
        else if (column->type == CTG_META_TEXT)
            fields[column - columns->items].text = fact->value;
        else
            fields[column - columns->items].number = strtod(fact->value, NULL);
    }
    if (!is_whole)
        ctg_warn(warnings,
                 "some facts of its header are left out: they are too long, past the limit of %d "
                 "columns, or changed during the run",
                 CTG_MAX_METADATA);
}

void ctg_metadata_clear(ctg_metadata *metadata) {
    for (size_t i = 0; i < metadata->count; i++)
        free(metadata->items[i].value);
    free(metadata->items);
    *metadata = (ctg_metadata){0};
}
