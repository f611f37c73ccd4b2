/* EDF, EDF+, BDF and BDF+. */
#ifndef CTG_FORMATS_EDF_READER_H
#define CTG_FORMATS_EDF_READER_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_edf;

#endif
