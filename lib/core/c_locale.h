/* Numbers are read and spelt with a decimal point, whatever locale the host program has chosen. */
#ifndef CTG_CORE_C_LOCALE_H
#define CTG_CORE_C_LOCALE_H

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

typedef struct {
    locale_t own, hosts;
} ctg_saved_locale;

/** Puts the calling thread in the "C" locale, until ctg_leave_c_locale(). */
static inline ctg_saved_locale ctg_enter_c_locale(void) {
    locale_t own = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return (ctg_saved_locale){own, own ? uselocale(own) : (locale_t)0};
}

static inline void ctg_leave_c_locale(ctg_saved_locale saved) {
    if (!saved.own)
        return;
    uselocale(saved.hosts);
    freelocale(saved.own);
}

#endif
