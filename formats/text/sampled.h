/* Reads a sheet as a recording. The first rows settle the channels and their rates. */
#ifndef CTG_FORMATS_TEXT_SAMPLED_H
#define CTG_FORMATS_TEXT_SAMPLED_H

#include "formats/text/sheet.h"

typedef struct ctg_sampled ctg_sampled;

/** Fills in the recording of the sheet's record. Returns NULL on failure. */
ctg_sampled *ctg_sampled_open(ctg_sheet *sheet, ctg_error *error);
void ctg_sampled_close(ctg_sampled *sampled);

#endif
