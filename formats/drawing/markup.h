/* The canvas that writes SVG elements. Cairo's own turns text into outlines, which cannot be
 * searched, copied or read aloud. */
#ifndef CTG_DRAWING_MARKUP_H
#define CTG_DRAWING_MARKUP_H

#include "formats/drawing/canvas.h"

#include <stdio.h>

typedef struct {
    ctg_canvas canvas;
    FILE *file;
    size_t clip_count; /**< Keeps the names of clips apart within a page. */
    double x, y;       /**< The last point of the stroke, in hundredths. */
    char command;      /**< The last letter of the path; 0 before the first. */

    /** Set for a drawing that a page may stretch in time. Its lines keep their values. */
    bool stretches;
    double bin_s; /**< To which such lines are thinned. */
} ctg_markup;

ctg_markup ctg_markup_on(FILE *file, ctg_ruler *ruler);

/** `label` describes the drawing to someone who cannot see it. */
void ctg_markup_begin(ctg_markup *markup, double width, double height, const char *label,
                      bool stretches);
void ctg_markup_end(ctg_markup *markup);

/** Writes text so that it stays text, in an element or in a quoted attribute. NULL is empty. */
void ctg_put_escaped(FILE *file, const char *text);

/** Writes ` name="value"`, unless the value is NULL. */
void ctg_put_attribute(FILE *file, const char *name, const char *value);

#endif
