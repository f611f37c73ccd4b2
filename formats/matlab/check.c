#include "formats/matlab/check.h"

#include <math.h>
#include <zlib.h>

#include "core/array.h"

enum { HEADER_4_BYTES = 20, MAX_NAME_4 = 256, HEADER_5_BYTES = 128, TAG_BYTES = 8, MIB = 1 << 20 };
enum { TYPE_MATRIX = 14, TYPE_COMPRESSED = 15 };
enum { CLASS_CELL = 1, CLASS_STRUCT = 2, CLASS_CHAR = 4, CLASS_DOUBLE = 6, CLASS_UINT64 = 15 };

/* Recordings shrink some tens of times. Deflate's best, about 1000, means one repeated byte. */
static const double FREE_BYTES = 256.0 * MIB, MAX_EXPANSION = 400, MAX_BYTES = 2048.0 * MIB;

mat_budget mat_budget_of(int64_t file_bytes) {
    return (mat_budget){.limit_bytes =
                            fmin(fmax(FREE_BYTES, MAX_EXPANSION * (double)file_bytes), MAX_BYTES)};
}

static bool fail_as_too_large(const mat_budget *budget, ctg_error *error) {
    return CTG_FAIL(error,
                    "its variables expand to over %.0f MiB, the limit for a file of this size; "
                    "save fewer or shorter ones",
                    budget->limit_bytes / MIB);
}

bool mat_spend(mat_budget *budget, double values, int depth, ctg_error *error) {
    if (depth > MAT_MAX_DEPTH)
        return CTG_FAIL(error, "has variables nested over %d deep, the limit", MAT_MAX_DEPTH);
    if (++budget->arrays > MAT_MAX_ARRAYS)
        return CTG_FAIL(error, "has over %d variables, fields and cells, the limit; save fewer",
                        MAT_MAX_ARRAYS);
    budget->values += values;
    return budget->values * sizeof(double) <= budget->limit_bytes ||
           fail_as_too_large(budget, error);
}

static uint32_t word_at(const uint8_t *bytes, bool is_big_endian) {
    uint32_t word = 0;
    for (int i = 0; i < 4; i++)
        word = word << 8 | bytes[is_big_endian ? i : 3 - i];
    return word;
}

typedef struct {
    double values, bytes; /* The bytes are those after the header. */
    uint32_t name_bytes;
} matrix_4;

/* The digits of the first word give the byte order, 0, the type of a value, and the class. */
static bool read_header_4(const uint8_t header[HEADER_4_BYTES], matrix_4 *matrix) {
    static const int sizes[] = {8, 4, 4, 2, 2, 1};
    bool is_big_endian = word_at(header, false) >= 1000;
    uint32_t type = word_at(header, is_big_endian) - (is_big_endian ? 1000 : 0);
    uint32_t is_complex = word_at(header + 12, is_big_endian);
    matrix->name_bytes = word_at(header + 16, is_big_endian);
    if (type / 10 >= CTG_COUNT(sizes) || type % 10 > 2 || is_complex > 1 ||
        matrix->name_bytes < 2 || matrix->name_bytes > MAX_NAME_4)
        return false;
    int size = sizes[type / 10];
    matrix->values =
        (double)word_at(header + 4, is_big_endian) * word_at(header + 8, is_big_endian);
    matrix->bytes = matrix->name_bytes + matrix->values * size * (1 + is_complex);
    return true;
}

mat_version mat_version_of(ctg_bytes head) {
    if (head.count >= HEADER_5_BYTES) {
        const uint8_t *mark = head.data + HEADER_5_BYTES - 4;
        if (memcmp(mark, "\0\1IM", 4) == 0 || memcmp(mark, "\1\0MI", 4) == 0)
            return MAT_VERSION_5;
        if (memcmp(mark, "\0\2IM", 4) == 0 || memcmp(mark, "\2\0MI", 4) == 0)
            return MAT_VERSION_7_3;
    }
    matrix_4 first;
    if (head.count < HEADER_4_BYTES || !read_header_4(head.data, &first) ||
        head.count < HEADER_4_BYTES + first.name_bytes)
        return MAT_NO_VERSION;
    const char *name = (const char *)head.data + HEADER_4_BYTES;
    for (size_t i = 0; i + 1 < first.name_bytes; i++)
        if (name[i] < (i == 0 ? 'A' : ' ') || name[i] > 'z')
            return MAT_NO_VERSION;
    return name[first.name_bytes - 1] ? MAT_NO_VERSION : MAT_VERSION_4;
}

typedef struct {
    ctg_stream *stream;
    ctg_error *error;
    mat_budget budget;
    bool is_big_endian;
    int64_t start; /* In the file, of the variable that is being checked. */

    /* The variable's bytes, after any decompression. */
    bool is_compressed, has_ended, is_nameless;
    int64_t position, stored_left;
    double inflated_bytes;
    z_stream inflater;
    uint8_t skipped[1 << 16];
} checker;

static bool fail(const checker *file, const char *fault) {
    return CTG_FAIL(file->error, "the variable at byte %lld %s; copy or save the file again",
                    (long long)file->start, fault);
}

static bool fail_as_malformed(const checker *file) {
    return fail(file, "is damaged: its parts and their sizes disagree");
}

static bool inflate_some(checker *file, uint8_t *buffer, size_t room, size_t *count) {
    z_stream *inflater = &file->inflater;
    ctg_bytes stored;
    if (!ctg_stream_peek(file->stream, 1, &stored, file->error))
        return false;
    size_t offered = ctg_min_size(stored.count, (size_t)file->stored_left);
    inflater->next_in = (Bytef *)stored.data;
    inflater->avail_in = (uInt)offered;
    inflater->next_out = buffer;
    inflater->avail_out = (uInt)room;
    int result = inflate(inflater, Z_NO_FLUSH);
    ctg_stream_consume(file->stream, offered - inflater->avail_in);
    file->stored_left -= (int64_t)(offered - inflater->avail_in);
    *count = room - inflater->avail_out;
    file->has_ended = result == Z_STREAM_END;
    if (result != Z_OK && result != Z_STREAM_END)
        return result == Z_MEM_ERROR ? CTG_NO_MEMORY(file->error)
                                     : fail(file, "is damaged: it does not decompress");
    file->inflated_bytes += (double)*count;
    return file->inflated_bytes <= file->budget.limit_bytes ||
           fail_as_too_large(&file->budget, file->error);
}

/* Takes the variable's next bytes, and copies them unless `buffer` is NULL. */
static bool take(checker *file, uint8_t *buffer, int64_t wanted) {
    size_t count = 0;
    file->position += wanted;
    if (wanted < 0 || (!file->is_compressed && wanted > file->stored_left))
        return fail_as_malformed(file);
    if (!file->is_compressed) {
        file->stored_left -= wanted;
        return buffer ? ctg_stream_read(file->stream, buffer, (size_t)wanted, &count, file->error)
                      : ctg_stream_seek(file->stream, ctg_stream_position(file->stream) + wanted,
                                        file->error);
    }
    for (size_t done = 0; done < (size_t)wanted; done += count) {
        if (file->has_ended)
            return fail_as_malformed(file);
        if (!inflate_some(file, buffer ? buffer + done : file->skipped,
                          ctg_min_size((size_t)wanted - done, sizeof file->skipped), &count))
            return false;
    }
    return true;
}

static bool take_word(checker *file, uint32_t *word) {
    uint8_t bytes[4] = {0};
    bool done = take(file, bytes, sizeof bytes);
    *word = word_at(bytes, file->is_big_endian);
    return done;
}

typedef struct {
    uint32_t type, bytes;
    int64_t end; /* With its padding. */
} element;

/* An element of up to four bytes may have its size in the first word of its tag. */
static bool begin_element(checker *file, element *found) {
    int64_t start = file->position;
    if (!take_word(file, &found->type))
        return false;
    if (found->type >> 16) {
        *found = (element){found->type & 0xffff, found->type >> 16, start + TAG_BYTES};
        return found->bytes <= 4 || fail_as_malformed(file);
    }
    if (!take_word(file, &found->bytes))
        return false;
    found->end = file->position + ((int64_t)found->bytes + TAG_BYTES - 1) / TAG_BYTES * TAG_BYTES;
    return true;
}

static bool end_element(checker *file, const element *found) {
    return take(file, NULL, found->end - file->position);
}

/* Takes an element, and gives its first word. */
static bool take_element(checker *file, uint32_t *word) {
    element found;
    return begin_element(file, &found) && take_word(file, word) && end_element(file, &found);
}

static bool take_dimensions(checker *file, double *count) {
    enum { MAX_RANK = 32 };
    element found;
    if (!begin_element(file, &found))
        return false;
    if (found.bytes < 2 * 4 || found.bytes > MAX_RANK * 4)
        return fail_as_malformed(file);
    *count = 1;
    for (uint32_t d = 0, length; d < found.bytes / 4; d++) {
        if (!take_word(file, &length))
            return false;
        *count = fmin(*count * length, MAX_BYTES);
    }
    return end_element(file, &found);
}

static bool check_numbers(checker *file, double count) {
    static const int sizes[] = {0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
    element data;
    if (!begin_element(file, &data))
        return false;
    if (data.type >= CTG_COUNT(sizes) || !sizes[data.type] ||
        data.bytes != count * sizes[data.type])
        return fail_as_malformed(file);
    return take(file, NULL, data.bytes);
}

static bool count_fields(checker *file, double *count) {
    uint32_t name_bytes;
    element names;
    if (!take_element(file, &name_bytes) || !begin_element(file, &names))
        return false;
    uint32_t fields = name_bytes ? names.bytes / name_bytes : 0;
    *count *= fields;
    return end_element(file, &names);
}

/* Checks what follows the tag of a matrix, as far as it will be read. */
static bool check_matrix(checker *file, uint32_t bytes, int depth) {
    uint32_t flags = 0;
    double count = 0;
    element part;
    if (bytes > 0 && !take_element(file, &flags))
        return false;
    uint32_t class = flags & 0xff;
    bool is_numeric = class >= CLASS_DOUBLE && class <= CLASS_UINT64;
    bool has_parts = class == CLASS_CELL || class == CLASS_STRUCT;
    if ((is_numeric || has_parts || class == CLASS_CHAR) &&
        !(take_dimensions(file, &count) && begin_element(file, &part) && end_element(file, &part)))
        return false;
    if (!mat_spend(&file->budget, count, depth, file->error))
        return false;
    if (depth == 0)
        file->is_nameless = is_numeric && part.bytes == 0;
    if (is_numeric)
        return count == 0 || check_numbers(file, count);
    if (class == CLASS_STRUCT && !count_fields(file, &count))
        return false;
    for (int64_t left = has_parts ? (int64_t)fmin(count, MAX_BYTES) : 0; left > 0; left--)
        if (!begin_element(file, &part) || !(part.type == TYPE_MATRIX || fail_as_malformed(file)) ||
            !check_matrix(file, part.bytes, depth + 1) || !end_element(file, &part))
            return false;
    return true;
}

static bool check_compressed(checker *file) {
    element matrix;
    file->is_compressed = true;
    file->has_ended = false;
    file->position = 0;
    inflateReset(&file->inflater);
    if (!begin_element(file, &matrix))
        return false;
    if (matrix.bytes > file->budget.limit_bytes)
        return fail_as_too_large(&file->budget, file->error);
    if (matrix.type != TYPE_MATRIX)
        return fail_as_malformed(file);
    bool done = check_matrix(file, matrix.bytes, 0);
    /* The checksum is at the end. */
    for (size_t count; done && !file->has_ended;)
        done = inflate_some(file, file->skipped, sizeof file->skipped, &count);
    return done;
}

/* Each of these checks the variable at the stream's position, and sets `end` to where it ends. */
static bool check_variable_5(checker *file, int64_t *end) {
    element variable;
    if (file->stored_left < TAG_BYTES)
        return fail(file, "is cut short");
    if (!begin_element(file, &variable))
        return false;
    if (variable.type != TYPE_MATRIX && variable.type != TYPE_COMPRESSED)
        return fail(file, "is damaged: it has no known type");
    if (variable.bytes > file->stored_left)
        return fail(file, "is cut short");
    file->stored_left = variable.bytes;
    *end = file->start + TAG_BYTES + variable.bytes;
    return variable.type == TYPE_MATRIX ? check_matrix(file, variable.bytes, 0)
                                        : check_compressed(file);
}

static bool check_variable_4(checker *file, int64_t *end) {
    uint8_t header[HEADER_4_BYTES] = {0};
    matrix_4 matrix;
    if (file->stored_left < HEADER_4_BYTES)
        return fail(file, "is cut short");
    if (!take(file, header, sizeof header))
        return false;
    if (!read_header_4(header, &matrix))
        return fail(file, "is damaged: it has no known type");
    if (matrix.bytes > (double)file->stored_left)
        return fail(file, "is cut short");
    *end = file->start + HEADER_4_BYTES + (int64_t)matrix.bytes;
    return mat_spend(&file->budget, matrix.values, 0, file->error);
}

static bool check_variables(checker *file, mat_version version, size_t *count) {
    int64_t size = ctg_stream_size(file->stream);
    for (int64_t at = version == MAT_VERSION_5 ? HEADER_5_BYTES : 0, seen = 1; at < size; seen++) {
        file->start = at;
        file->position = 0;
        file->stored_left = size - at;
        file->is_compressed = false;
        if (!ctg_stream_seek(file->stream, at, file->error) ||
            !(version == MAT_VERSION_5 ? check_variable_5 : check_variable_4)(file, &at))
            return false;
        /* What MATLAB keeps for its objects comes last, as an array with no name. */
        if (!file->is_nameless)
            *count = (size_t)seen;
    }
    return true;
}

mat_version mat_check(ctg_stream *stream, size_t *count, ctg_error *error) {
    ctg_bytes head;
    *count = 0;
    if (!ctg_stream_peek(stream, HEADER_4_BYTES + MAX_NAME_4, &head, error))
        return MAT_NO_VERSION;
    mat_version version = mat_version_of(head);
    if (version == MAT_NO_VERSION)
        ctg_error_set(error, 0, "does not start as a MATLAB file does; check `input-format`");
    if (version == MAT_NO_VERSION || version == MAT_VERSION_7_3)
        return version;
    checker *file = ctg_allocate(1, sizeof *file, error);
    if (!file)
        return MAT_NO_VERSION;
    file->stream = stream;
    file->error = error;
    file->budget = mat_budget_of(ctg_stream_size(stream));
    file->is_big_endian = version == MAT_VERSION_5 && head.data[HEADER_5_BYTES - 1] == 'I';
    bool done = (inflateInit(&file->inflater) == Z_OK || CTG_NO_MEMORY(error)) &&
                check_variables(file, version, count);
    inflateEnd(&file->inflater);
    free(file);
    return done ? version : MAT_NO_VERSION;
}
