/* A capture of the serial output of a Philips Series 50 monitor. */
#ifndef CTG_FORMATS_MONITOR_SERIES50_H
#define CTG_FORMATS_MONITOR_SERIES50_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_series50;

#endif
