/* Two columns of one table, paired row by row as they are written. */
#ifndef CTG_FORMATS_STREAM_PAIRING_H
#define CTG_FORMATS_STREAM_PAIRING_H

#include "ctg/error.h"

typedef struct {
    double time_s; /**< Without times, rows are one second apart. */
    double values[2];
    size_t number; /**< In the order of the file. */
} ctg_paired_row;

/** Set the names, and leave the rest zero. The reader fills it for each record. Free `rows`. */
typedef struct ctg_pairing {
    const char *names[2]; /**< Labels, numbers from 1, or the names of a trace's columns. */

    bool is_paired;       /**< The input is a table with both columns. The record is then empty. */
    ctg_paired_row *rows; /**< In order of time. */
    size_t count, capacity;
    bool has_bad_times; /**< The table has times that cannot be used, for the reason below. */
    ctg_error time_error;
} ctg_pairing;

#endif
