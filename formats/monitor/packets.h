/* A monitor's stream of four-byte packets: sync, toco, rate and twin's rate. */
#ifndef CTG_FORMATS_MONITOR_PACKETS_H
#define CTG_FORMATS_MONITOR_PACKETS_H

#include "formats/stream/format.h"

extern const ctg_format ctg_format_packets;

#endif
