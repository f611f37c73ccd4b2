/* The trace files of the FHRMA toolbox, without and with the maternal rate. */
#ifndef CTG_FORMATS_MONITOR_FHRMA_H
#define CTG_FORMATS_MONITOR_FHRMA_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_fhr;
extern const ctg_format ctg_format_fhrm;

#endif
