/* Loads a shared library on first use. Linking it would slow the start of every run, even one that
 * never needs it, and on a small record the start is much of the work. */
#ifndef CTG_CORE_LOADING_H
#define CTG_CORE_LOADING_H

#include <dlfcn.h>
#include <string.h>

#include "ctg/error.h"

typedef struct {
    const char *name;
    void *pointer; /**< To the function pointer that receives it. */
} ctg_symbol;

/** For the member `name` of `table`, which points to the function of that name after `prefix`. */
#define CTG_SYMBOL(table, prefix, name)                                                            \
    { #prefix #name, &(table).name }

/** Sets each pointer, for as long as the program runs. Returns false if one cannot be had. */
static inline bool ctg_load(const char *soname, const ctg_symbol *symbols, size_t count,
                            ctg_error *error) {
    void *library = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
    if (!library)
        return CTG_FAIL(error, "needs %s, which does not load (%s); install it", soname, dlerror());
    for (size_t i = 0; i < count; i++) {
        void *function = dlsym(library, symbols[i].name);
        if (!function) {
            dlclose(library);
            return CTG_FAIL(error, "%s lacks %s; install a later one", soname, symbols[i].name);
        }
        memcpy(symbols[i].pointer, &function, sizeof function);
    }
    return true;
}

#endif
