#include "formats/matlab/hdf5_access.h"

#include "core/array.h"
#include "core/loading.h"
#include "formats/matlab/variables.h"

/* HDF5's interface since 1.10. It is spelt out here, as libmatio may be built without HDF5. */
enum { DEFAULT_PROPERTIES = 0, READ_ONLY = 0, PADDED_WITH_NULS = 1 };

typedef struct {
    int storage_type;
    uint64_t links;
    int64_t last_order;
    unsigned is_mounted;
} group_info;

static struct {
    int64_t (*Fopen)(const char *path, unsigned flags, int64_t properties);
    int (*Gget_info_by_name)(int64_t file, const char *name, group_info *info, int64_t properties);
    int (*Lexists)(int64_t file, const char *name, int64_t properties);
    int64_t (*Tcopy)(int64_t type);
    int (*Tset_strpad)(int64_t type, int padding);
    int64_t *T_C_S1_g;
} hdf5;

void mat_hdf5_load(void) {
    static const ctg_symbol symbols[] = {
        CTG_SYMBOL(hdf5, H5, Fopen),       CTG_SYMBOL(hdf5, H5, Gget_info_by_name),
        CTG_SYMBOL(hdf5, H5, Lexists),     CTG_SYMBOL(hdf5, H5, Tcopy),
        CTG_SYMBOL(hdf5, H5, Tset_strpad), CTG_SYMBOL(hdf5, H5, T_C_S1_g),
    };
    static ctg_library library = CTG_LIBRARY(CTG_MATIO_SONAME, symbols);
    (void)ctg_load(&library, NULL);
}

int64_t mat_hdf5_open(const char *path) {
    int64_t file = hdf5.T_C_S1_g ? hdf5.Fopen(path, READ_ONLY, DEFAULT_PROPERTIES) : -1;
    if (file < 0)
        return -1;
    /* h5py stores the name of a class with no room for a NUL. libmatio reads it through HDF5's type
     * for C strings, which would make "doubl" of "double", so it gets one that needs no NUL. */
    int64_t type = hdf5.Tcopy(*hdf5.T_C_S1_g);
    if (type >= 0 && hdf5.Tset_strpad(type, PADDED_WITH_NULS) >= 0)
        *hdf5.T_C_S1_g = type;
    return file;
}

int64_t mat_hdf5_count(int64_t file, const char *path) {
    char name[MAT_PATH_SIZE + 1];
    snprintf(name, sizeof name, "/%s", path);
    for (char *dot = name; (dot = strchr(dot, '.'));)
        *dot = '/';
    group_info info;
    if (hdf5.Gget_info_by_name(file, name, &info, DEFAULT_PROPERTIES) < 0)
        return -1;
    if (path[0])
        return (int64_t)info.links;
    return (int64_t)info.links - (hdf5.Lexists(file, "#refs#", DEFAULT_PROPERTIES) > 0) -
           (hdf5.Lexists(file, "#subsystem#", DEFAULT_PROPERTIES) > 0);
}
