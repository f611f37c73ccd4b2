#include "formats/matlab/extract.h"

#include <matio.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/array.h"
#include "core/loading.h"
#include "formats/matlab/check.h"
#include "formats/matlab/child.h"
#include "formats/matlab/hdf5_access.h"
#include "formats/stream/utf8.h"

/** Where the first variable starts in the output. What lies before it tells how the child ended. */
#define MAT_FIRST_VARIABLE 1024

typedef struct {
    const char *path;
    int64_t bytes;
    mat_version version;
    size_t count; /**< Of its variables, before version 7.3. */
} mat_source;

/* A sound file needs about a hundredth of this time. */
enum { FREE_CPU_S = 5, BYTES_A_CPU_S = 1 << 19 };
#define DAMAGED "is damaged, or too large for the memory; copy or save it again"

static struct {
    __typeof__(Mat_LogInitFunc) *LogInitFunc;
    __typeof__(Mat_Open) *Open;
    __typeof__(Mat_VarReadNextInfo) *VarReadNextInfo;
    __typeof__(Mat_VarReadDataAll) *VarReadDataAll;
    __typeof__(Mat_VarFree) *VarFree;
    __typeof__(Mat_VarGetNumberOfFields) *VarGetNumberOfFields;
    __typeof__(Mat_VarGetStructFieldnames) *VarGetStructFieldnames;
    __typeof__(Mat_SizeOf) *SizeOf;
} matio;

static bool load_matio(ctg_error *error) {
    static const ctg_symbol symbols[] = {
        CTG_SYMBOL(matio, Mat_, LogInitFunc),
        CTG_SYMBOL(matio, Mat_, Open),
        CTG_SYMBOL(matio, Mat_, VarReadNextInfo),
        CTG_SYMBOL(matio, Mat_, VarReadDataAll),
        CTG_SYMBOL(matio, Mat_, VarFree),
        CTG_SYMBOL(matio, Mat_, VarGetNumberOfFields),
        CTG_SYMBOL(matio, Mat_, VarGetStructFieldnames),
        CTG_SYMBOL(matio, Mat_, SizeOf),
    };
    static ctg_library library = CTG_LIBRARY(CTG_MATIO_SONAME, symbols);
    static pthread_once_t hdf5_once = PTHREAD_ONCE_INIT;
    if (!ctg_load(&library, error))
        return false;
    pthread_once(&hdf5_once, mat_hdf5_load);
    return true;
}

/* The child writes this last, so all zeros means that it did not finish. */
typedef struct {
    bool has_finished, has_succeeded;
    size_t count;
    ctg_error error;
} outcome;
_Static_assert(sizeof(outcome) <= MAT_FIRST_VARIABLE, "the outcome must fit before the variables");

typedef struct {
    mat_source source;
    mat_t *file;
    int64_t hdf5_file; /* -1 before version 7.3. */
    FILE *output;
    mat_budget budget;
    size_t count;
    ctg_error *error;
} extraction;

/* Set only in a child, which has one thread. libmatio's callback takes no state. */
static bool has_complained;

static void note_complaint(int level, char *message) {
    (void)message;
    has_complained |= level <= (MATIO_LOG_LEVEL_CRITICAL);
}

static double value_at(const matvar_t *array, size_t i) {
    const void *data = array->data;
    switch (array->data_type) {
    case MAT_T_DOUBLE:
        return ((const double *)data)[i];
    case MAT_T_SINGLE:
        return ((const float *)data)[i];
    case MAT_T_INT8:
        return ((const int8_t *)data)[i];
    case MAT_T_INT16:
        return ((const int16_t *)data)[i];
    case MAT_T_UINT16:
    case MAT_T_UTF16:
        return ((const uint16_t *)data)[i];
    case MAT_T_INT32:
        return ((const int32_t *)data)[i];
    case MAT_T_UINT32:
    case MAT_T_UTF32:
        return ((const uint32_t *)data)[i];
    case MAT_T_INT64:
        return (double)((const int64_t *)data)[i];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)data)[i];
    default:
        return ((const uint8_t *)data)[i];
    }
}

/* Gives the character at byte `*at` of UTF-8, and moves on. Past the end are spaces. */
static double next_character(const matvar_t *array, size_t *at) {
    if (*at >= array->nbytes)
        return ' ';
    const uint8_t *bytes = (const uint8_t *)array->data + *at;
    size_t length = ctg_utf8_length((const char *)bytes, array->nbytes - *at);
    unsigned code = length < 2 ? bytes[0] : bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (bytes[i] & 0x3fU);
    *at += ctg_max_size(length, 1);
    return code;
}

static void write_values(const matvar_t *array, size_t count, FILE *output) {
    double block[1024];
    for (size_t first = 0, at = 0; first < count; first += CTG_COUNT(block)) {
        size_t length = ctg_min_size(count - first, CTG_COUNT(block));
        for (size_t i = 0; i < length; i++)
            block[i] = array->data_type == MAT_T_UTF8 ? next_character(array, &at)
                                                      : value_at(array, first + i);
        fwrite(block, sizeof *block, length, output);
    }
}

static mat_kind kind_of(const matvar_t *array) {
    int long_dimensions = 0;
    for (int d = 0; d < array->rank; d++)
        long_dimensions += array->dims[d] > 1;
    enum matio_classes class = array->class_type;
    if (class == MAT_C_SPARSE)
        return MAT_SPARSE;
    if (class != MAT_C_CHAR && (class < MAT_C_DOUBLE || class > MAT_C_UINT64))
        return MAT_OBJECT;
    if (array->isComplex)
        return MAT_COMPLEX;
    if (long_dimensions > 2)
        return MAT_MANY_DIMENSIONS;
    return class == MAT_C_CHAR ? MAT_TEXT : MAT_NUMBERS;
}

static bool read_values(const extraction *job, matvar_t *array, size_t count) {
    has_complained = false;
    if (matio.VarReadDataAll(job->file, array) != 0 || has_complained || !array->data)
        return false;
    size_t size = matio.SizeOf(array->data_type);
    return array->data_type == MAT_T_UTF8 || (size > 0 && array->nbytes / size >= count);
}

static bool write_array(extraction *job, matvar_t *array, const char *path, size_t count) {
    mat_variable variable;
    memset(&variable, 0, sizeof variable);
    snprintf(variable.path, sizeof variable.path, "%s", path);
    variable.kind = kind_of(array);
    variable.is_single = array->class_type == MAT_C_SINGLE;
    if (variable.kind <= MAT_TEXT && count > 0 && array->dims) {
        /* Dimensions of length 1 are passed over, but a row stays a row. */
        int first = 0;
        while (first + 2 < array->rank && array->dims[first] == 1)
            first++;
        variable.rows = array->dims[first];
        variable.columns = count / variable.rows;
        bool is_read = read_values(job, array, count);
        if (!is_read && variable.kind == MAT_NUMBERS)
            return CTG_FAIL(job->error, "variable '%s' " DAMAGED, path);
        /* Some releases of MATLAB store blank text with a size and no characters. */
        if (!is_read)
            variable.rows = 0;
    }
    fwrite(&variable, sizeof variable, 1, job->output);
    write_values(array, mat_value_count(&variable), job->output);
    job->count++;
    return true;
}

static bool write_variable(extraction *job, matvar_t *array, const char *path, int depth);

static bool write_parts(extraction *job, matvar_t *whole, const char *path, size_t count,
                        int depth) {
    bool is_cell = whole->class_type == MAT_C_CELL;
    size_t fields = is_cell ? 1 : matio.VarGetNumberOfFields(whole);
    char *const *names = is_cell ? NULL : matio.VarGetStructFieldnames(whole);
    matvar_t **parts = whole->data;
    if (count * fields > 0 && (!parts || (!is_cell && !names)))
        return CTG_FAIL(job->error, "variable '%s' " DAMAGED, path);
    /* Without that list, libmatio finds the first field alone. */
    if (!is_cell && job->hdf5_file >= 0 && mat_hdf5_count(job->hdf5_file, path) > (int64_t)fields)
        return CTG_FAIL(job->error,
                        "struct '%s' lacks the list of its fields, MATLAB_fields; save it again, "
                        "as with scipy.io.savemat()",
                        path);
    for (size_t p = 0; p < count * fields; p++) {
        char inner[MAT_PATH_SIZE];
        int length = is_cell      ? snprintf(inner, sizeof inner, "%s{%zu}", path, p + 1)
                     : count == 1 ? snprintf(inner, sizeof inner, "%s.%s", path, names[p])
                                  : snprintf(inner, sizeof inner, "%s(%zu).%s", path,
                                             p / fields + 1, names[p % fields]);
        if (length >= MAT_PATH_SIZE)
            return CTG_FAIL(job->error, "the name of '%s...' is over %d bytes long, the limit",
                            inner, MAT_PATH_SIZE - 1);
        matvar_t unknown = {.class_type = MAT_C_OPAQUE};
        if (!write_variable(job, parts[p] ? parts[p] : &unknown, inner, depth + 1))
            return false;
    }
    return true;
}

static bool write_variable(extraction *job, matvar_t *array, const char *path, int depth) {
    bool has_parts = array->class_type == MAT_C_CELL || array->class_type == MAT_C_STRUCT;
    if (!array->dims)
        array->rank = 0;
    double count = array->rank > 0;
    for (int d = 0; d < array->rank && count > 0; d++)
        count *= (double)array->dims[d];
    bool is_unset = array->class_type == MAT_C_EMPTY && count == 0;
    if (!has_parts && kind_of(array) > MAT_TEXT)
        count = 0;
    if (!mat_spend(&job->budget, count, depth, job->error))
        return false;
    if (is_unset)
        return true;
    return has_parts ? write_parts(job, array, path, (size_t)count, depth)
                     : write_array(job, array, path, (size_t)count);
}

static bool write_variables(extraction *job) {
    mat_source source = job->source;
    int64_t count = (int64_t)source.count;
    if (source.version == MAT_VERSION_7_3 && ((job->hdf5_file = mat_hdf5_open(source.path)) < 0 ||
                                              (count = mat_hdf5_count(job->hdf5_file, "")) < 0))
        return CTG_FAIL(job->error, DAMAGED);
    matio.LogInitFunc("ctg", note_complaint);
    if (!(job->file = matio.Open(source.path, MAT_ACC_RDONLY)))
        return CTG_FAIL(job->error, DAMAGED);
    /* HDF5 can keep data in other files, which it is now unable to open. */
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0});
    for (; count > 0; count--) {
        matvar_t *array = matio.VarReadNextInfo(job->file);
        if (!array)
            return CTG_FAIL(job->error, "has a variable that is damaged, or that libmatio cannot "
                                        "read; save the arrays alone, with 'save -v7'");
        const char *name = array->name ? array->name : "";
        if ((name[0] || kind_of(array) == MAT_OBJECT) && !write_variable(job, array, name, 0))
            return false;
        matio.VarFree(array);
    }
    return true;
}

static void run_child(void *state) {
    outcome result;
    memset(&result, 0, sizeof result);
    extraction job = *(const extraction *)state;
    FILE *output = job.output;
    job.error = &result.error;
    fseek(output, MAT_FIRST_VARIABLE, SEEK_SET);
    result.has_succeeded = write_variables(&job) && ((fflush(output) == 0 && !ferror(output)) ||
                                                     ctg_temporary_failed("write", job.error));
    result.has_finished = true;
    result.count = job.count;
    _exit(pwrite(fileno(output), &result, sizeof result, 0) != sizeof result);
}

/* Writes `count` times a mat_variable and then its values. `output` is an unused, empty file. */
static bool mat_extract(mat_source source, FILE *output, size_t *count, ctg_error *error) {
    outcome result;
    memset(&result, 0, sizeof result);
    if (!load_matio(error))
        return false;
    if (pwrite(fileno(output), &result, sizeof result, 0) != sizeof result)
        return ctg_temporary_failed("write", error);
    extraction job = {
        .source = source, .hdf5_file = -1, .output = output, .budget = mat_budget_of(source.bytes)};
    if (!mat_run_in_child(run_child, &job, FREE_CPU_S + (long)(source.bytes / BYTES_A_CPU_S),
                          error))
        return false;
    if (pread(fileno(output), &result, sizeof result, 0) != sizeof result || !result.has_finished)
        return CTG_FAIL(error, DAMAGED);
    *count = result.count;
    return result.has_succeeded ||
           CTG_FAIL_AS(error, result.error.code, "%s", result.error.message);
}

static bool list_variables(mat_variables *variables, size_t count, ctg_error *error) {
    if (!CTG_RESERVE(variables->items, variables->capacity, count + 1, error))
        return false;
    for (off_t at = MAT_FIRST_VARIABLE; variables->count < count; variables->count++) {
        mat_variable *variable = &variables->items[variables->count];
        if (pread(fileno(variables->values), variable, sizeof *variable, at) != sizeof *variable)
            return mat_fail_in_file(error);
        variable->offset = at + (off_t)sizeof *variable;
        at = variable->offset + (off_t)(mat_value_count(variable) * sizeof(double));
    }
    return true;
}

bool mat_variables_read(const ctg_input *input, mat_variables *variables, ctg_error *error) {
    ctg_stream *stream = input->stream;
    /* libmatio opens a file by its name. /dev/stdin and the like may share our position. */
    bool needs_copy =
        !input->path || ctg_stream_size(stream) < 0 || strncmp(input->path, "/dev/", 5) == 0;
    char copy[PATH_MAX];
    mat_source source = {.path = needs_copy ? copy : input->path};
    if (!ctg_stream_make_seekable(stream, error) ||
        (source.version = mat_check(stream, &source.count, error)) == MAT_NO_VERSION ||
        !(variables->values = ctg_temporary_stdio(error)))
        return false;
    source.bytes = ctg_stream_size(stream);
    if (needs_copy && !(ctg_stream_seek(stream, 0, error) && ctg_stream_save(stream, copy, error)))
        return false;
    size_t count = 0;
    bool done = mat_extract(source, variables->values, &count, error);
    if (needs_copy)
        unlink(copy);
    return done && list_variables(variables, count, error);
}
