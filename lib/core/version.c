#include "ctg/version.h"

const char *ctg_version(void) {
    return CTG_VERSION;
}
