/* The options that say how an input is read, for the shared table and for each side's. */
#ifndef CTG_CORE_READING_OPTIONS_H
#define CTG_CORE_READING_OPTIONS_H

#include "core/limits.h"

/** Lists each as OPTION(name, type, member of ctg_read_options, value, help, least, greatest). */
#define CTG_READING_OPTIONS(OPTION)                                                                \
    OPTION("input-format", CTG_AS_TEXT, format, "NAME",                                            \
           "read as this format, whatever the content and file extension", 0, 0)                   \
    OPTION("rate", CTG_AS_NUMBER, rate_hz, "HZ",                                                   \
           "sampling rate of an input that does not state one", 1e-3, CTG_MAX_RATE_HZ)             \
    OPTION("sheet", CTG_AS_TEXT, sheet, "NAME",                                                    \
           "sheet of an Excel workbook, by name or by number from 1", 0, 0)                        \
    OPTION("variable", CTG_AS_TEXT, variable, "NAME",                                              \
           "variable of a MATLAB file, such as fhr or data.fhr", 0, 0)                             \
    OPTION("columns", CTG_AS_TEXT, columns, "LIST",                                                \
           "names for a table's columns, such as time_s,fhr_bpm; - leaves one out", 0, 0)          \
    OPTION("record-column", CTG_AS_TEXT, record_column, "LIST",                                    \
           "a table's columns that name its records, or none", 0, 0)                               \
    OPTION("scale", CTG_AS_TEXT, scale, "FACTOR",                                                  \
           "multiply a table's heart rates, or named columns, as in FHR=0.01,TOCO=0.5", 0, 0)      \
    OPTION("time-unit", CTG_AS_CHOICE, time_unit, "auto|s|ms|us|min|h", "unit of a table's times", \
           0, 0)                                                                                   \
    OPTION("date-order", CTG_AS_CHOICE, date_order, "auto|dmy|mdy",                                \
           "how to read a date such as 01/02/2024", 0, 0)                                          \
    OPTION("decimal", CTG_AS_CHOICE, decimal, "auto|point|comma", "a table's decimal mark", 0, 0)  \
    OPTION("encoding", CTG_AS_TEXT, encoding, "NAME",                                              \
           "encoding of a table that is not Unicode, such as CP1251", 0, 0)

#endif
