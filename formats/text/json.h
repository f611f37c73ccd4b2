/* The JSON that the tools write. */
#ifndef CTG_FORMATS_TEXT_JSON_H
#define CTG_FORMATS_TEXT_JSON_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_json;

#endif
