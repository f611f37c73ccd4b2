/* Loads a shared library on first use. Linking it would slow the start of every run, even one that
 * never needs it, and on a small record the start is much of the work. */
#ifndef CTG_CORE_LOADING_H
#define CTG_CORE_LOADING_H

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#include "core/array.h"

typedef struct {
    const char *name;
    void *pointer; /**< To the function pointer that receives it. */
} ctg_symbol;

/** For the member `name` of `table`, which points to the function of that name after `prefix`. */
#define CTG_SYMBOL(table, prefix, name)                                                            \
    { #prefix #name, &(table).name }

/** Declare one as static, with CTG_LIBRARY(). */
typedef struct {
    const char *soname;
    const ctg_symbol *symbols;
    size_t count;
    pthread_mutex_t lock;
    bool is_loaded;
} ctg_library;

#define CTG_LIBRARY(soname, symbols)                                                               \
    { soname, symbols, CTG_COUNT(symbols), PTHREAD_MUTEX_INITIALIZER, false }

static inline bool ctg_bind_symbols(const ctg_library *library, ctg_error *error) {
    void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        return CTG_FAIL_AS(error, CTG_ERROR_FILE, "needs %s, which does not load (%s); install it",
                           library->soname, dlerror());
    for (size_t i = 0; i < library->count; i++) {
        const ctg_symbol *symbol = &library->symbols[i];
        void *function = dlsym(handle, symbol->name);
        if (!function) {
            dlclose(handle);
            return CTG_FAIL_AS(error, CTG_ERROR_FILE, "%s lacks %s; install a later one",
                               library->soname, symbol->name);
        }
        memcpy(symbol->pointer, &function, sizeof function);
    }
    return true;
}

/** Sets each pointer once, from any thread. Returns false if one cannot be had. */
static inline bool ctg_load(ctg_library *library, ctg_error *error) {
    pthread_mutex_lock(&library->lock);
    bool done = library->is_loaded || ctg_bind_symbols(library, error);
    library->is_loaded = done;
    pthread_mutex_unlock(&library->lock);
    return done;
}

#endif
