/* WFDB records, as on PhysioNet: a header and the signal files that it names. */
#ifndef CTG_FORMATS_WFDB_READER_H
#define CTG_FORMATS_WFDB_READER_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_wfdb;

#endif
