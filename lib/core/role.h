/* More about a channel's role, for the library's own use. */
#ifndef CTG_CORE_ROLE_H
#define CTG_CORE_ROLE_H

#include "ctg/role.h"

/** Whether a rate's label says that it is a fetus's, as "FHR" does and "HR" does not. */
bool ctg_names_fetus(const ctg_channel *channel);

#endif
