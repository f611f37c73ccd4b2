/* The library's version. */
#ifndef CTG_VERSION_H
#define CTG_VERSION_H

#include "ctg/error.h"

/** The version of the library that is running, such as "1.2.3". */
CTG_API const char *ctg_version(void);

#endif
