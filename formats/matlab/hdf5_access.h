/* Makes up for what libmatio 1.5 gets wrong in files of version 7.3, through the HDF5 that it
 * links. */
#ifndef CTG_FORMATS_MATLAB_HDF5_ACCESS_H
#define CTG_FORMATS_MATLAB_HDF5_ACCESS_H

#include <stdint.h>

#include "ctg/error.h"

/** Call it once. If libmatio has no HDF5, mat_hdf5_open() fails. */
void mat_hdf5_load(void);

/** Returns the file's identifier, or -1. It changes HDF5's state, so is for a child process. */
int64_t mat_hdf5_open(const char *path);

/** How many variables the file has, for "", or fields a struct such as "a.b"; -1 if unknown. */
int64_t mat_hdf5_count(int64_t file, const char *path);

#endif
