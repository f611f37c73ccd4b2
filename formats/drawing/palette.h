/* The colours. The hues are Okabe and Ito's, and the last two Tol's, which colour-blind readers can
 * tell apart, and lines that share a panel also differ in lightness, so that grey print keeps them
 * apart. */
#ifndef CTG_DRAWING_PALETTE_H
#define CTG_DRAWING_PALETTE_H

#include <stdint.h>

typedef uint32_t ctg_colour; /**< 0xRRGGBB. */

enum {
    CTG_WHITE = 0xffffff,
    CTG_WASH = 0xf1f4f7,
    CTG_FINE_GRID = 0xe3e7eb,
    CTG_GRID = 0xc9d0d7,
    CTG_FRAME = 0x939da8,
    CTG_GREY = 0x9a9a9a,
    CTG_MUTED = 0x59636e,
    CTG_INK = 0x111b27,
    CTG_BLUE = 0x0072b2,
    CTG_SKY = 0x56b4e9,
    CTG_GREEN = 0x009e73,
    CTG_ORANGE = 0xe69f00,
    CTG_VERMILION = 0xd55e00,
    CTG_PURPLE = 0xcc79a7,
    CTG_DARK_GREEN = 0x117733,
    CTG_WINE = 0x882255,
};

#endif
