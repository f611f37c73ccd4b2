/* PNG. Cairo's own writer cannot state the scale, and takes several times as long as the drawing.
 */
#ifndef CTG_DRAWING_PNG_H
#define CTG_DRAWING_PNG_H

#include <stdio.h>

#include "ctg/error.h"

/** Each pixel is a uint32_t 0xRRGGBB, whose top byte is ignored. */
typedef struct {
    const unsigned char *bytes;
    size_t width, height, stride;
} ctg_pixels;

/** Returns false if memory runs out. A write that fails shows in ferror(). */
bool ctg_put_png(FILE *file, const ctg_pixels *pixels, double dpi, ctg_error *error);

#endif
