/* One spelling for the ways in which a name may be typed. */
#ifndef CTG_FORMATS_TEXT_SPELLING_H
#define CTG_FORMATS_TEXT_SPELLING_H

/** Copies UTF-8 without case, accents, spaces or final punctuation. It never grows. */
void ctg_plain_spelling(const char *name, char *plain);

#endif
