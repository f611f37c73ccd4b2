/* WFDB annotation files in MIT format, as beats with their labels and events. */
#ifndef CTG_FORMATS_WFDB_ANNOTATIONS_H
#define CTG_FORMATS_WFDB_ANNOTATIONS_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_wfdb_annotations;

#endif
