#include "formats/matlab/facts.h"

#include "formats/matlab/choice.h"
#include "formats/stream/utf8.h"

/* In lower case, with only their letters and digits, each between spaces. */
static const char RATE_NAMES[] =
    " fs fshz sf sr srate sfreq fsamp fsample samplerate sampleratehz samplingrate samplingratehz "
    "samprate samplefreq samplingfreq sampfreq samplefrequency samplingfrequency ratehz ";
static const char LABEL_NAMES[] = " label labels channels channelnames channellabels chnames "
                                  "channames leads leadnames names signame signames signalnames ";
static const char UNIT_NAMES[] = " unit units ";

/* Writes a name as the lists above have it, up to any index. */
static void simplify(const char *name, char plain[MAT_PATH_SIZE + 2]) {
    *plain++ = ' ';
    for (; *name && *name != '{'; name++) {
        if (*name >= 'A' && *name <= 'Z')
            *plain++ = (char)(*name - 'A' + 'a');
        else if ((*name >= 'a' && *name <= 'z') || (*name >= '0' && *name <= '9'))
            *plain++ = *name;
    }
    memcpy(plain, " ", sizeof " ");
}

static bool is_called(const mat_variable *variable, const char *names) {
    char plain[MAT_PATH_SIZE + 2];
    simplify(mat_name(variable), plain);
    return strstr(names, plain) != NULL;
}

/* Whether it is called as fs_ecg and ecgFs are, for the samples `ecg`. */
static bool is_own_rate(const mat_variable *variable, const mat_variable *samples) {
    char name[MAT_PATH_SIZE + 2], owner[MAT_PATH_SIZE + 2], rest[MAT_PATH_SIZE + 4];
    simplify(mat_name(variable), name);
    simplify(mat_name(samples), owner);
    int length = (int)strlen(owner) - 2, left = (int)strlen(name) - 2 - length;
    if (left <= 0)
        return false;
    bool is_first = strncmp(name + 1, owner + 1, (size_t)length) == 0;
    snprintf(rest, sizeof rest, " %.*s ", left, name + 1 + (is_first ? length : 0));
    return (is_first || strcmp(name + 1 + left, owner + 1) == 0) && strstr(RATE_NAMES, rest);
}

/*
 * How closely a fact belongs to the samples: more for each struct that holds both. One inside a
 * struct of its own, as in header.fs, counts for less, and for nothing if that has other samples.
 */
static int closeness(const mat_variables *variables, const mat_variable *fact,
                     const mat_variable *samples) {
    int shared = 0;
    for (size_t i = 0; fact->path[i] && fact->path[i] == samples->path[i]; i++)
        shared += fact->path[i] == '.';
    const char *own = fact->path;
    for (int level = 0; level < shared; level++)
        own = strchr(own, '.') + 1;
    size_t length = strcspn(own, ".");
    if (!own[length])
        return 2 * shared + 2;
    if (strcspn(own, "({") < length || own + length + 1 != mat_name(fact))
        return 0;
    /* The parts of a struct lie together. */
    length = (size_t)(mat_name(fact) - fact->path);
    const mat_variable *part = fact, *end = variables->items + variables->count;
    while (part > variables->items && strncmp(part[-1].path, fact->path, length) == 0)
        part--;
    for (; part < end && strncmp(part->path, fact->path, length) == 0; part++)
        if (part->kind == MAT_NUMBERS && mat_length(part) > MAT_LONGEST_SETTING)
            return 0;
    return 2 * shared + 1;
}

static bool has_longer_array(const mat_variables *variables, const mat_variable *samples,
                             const mat_variable *rate) {
    size_t scope = mat_are_siblings(samples, rate) ? (size_t)(mat_name(rate) - rate->path) : 0;
    for (size_t v = 0; v < variables->count; v++) {
        const mat_variable *other = &variables->items[v];
        if (other->kind == MAT_NUMBERS && mat_length(other) > mat_length(samples) &&
            strncmp(other->path, rate->path, scope) == 0)
            return true;
    }
    return false;
}

bool mat_find_rate(const mat_variables *variables, const mat_variable *samples, mat_rate *rate,
                   ctg_error *error) {
    enum { OWN_NAME = 1000 };
    const mat_variable *rival = NULL;
    int best = 1;
    *rate = (mat_rate){0};
    for (size_t v = 0; v < variables->count; v++) {
        const mat_variable *at = &variables->items[v];
        if (at->kind != MAT_NUMBERS || mat_value_count(at) != 1)
            continue;
        bool is_own = is_own_rate(at, samples);
        int score = is_own || is_called(at, RATE_NAMES) ? closeness(variables, at, samples) : 0;
        score += score > 0 && is_own ? OWN_NAME : 0;
        double hz;
        if (score < best)
            continue;
        if (!mat_read_values(variables, at, 0, 1, &hz, error))
            return false;
        if (score > best || !rate->source) {
            *rate = (mat_rate){at, hz, false};
            rival = NULL;
        } else if (hz != rate->hz) {
            rival = at;
        }
        best = score;
    }
    if (!rate->source)
        return true;
    if (rival)
        return CTG_FAIL(error, "%s and %s give different rates; give the right one with `rate`",
                        rate->source->path, rival->path);
    rate->is_shared = best < OWN_NAME && has_longer_array(variables, samples, rate->source);
    return (rate->hz > 0 && rate->hz <= CTG_MAX_RATE_HZ) ||
           CTG_FAIL(error, "%s is %g, which is no sampling rate; give that with `rate`",
                    rate->source->path, rate->hz);
}

/* Finds `count` strings beside the samples: a matrix of text, or the first of a run of cells. */
static const mat_variable *find_strings(const mat_variables *variables, const mat_variable *samples,
                                        const char *names, size_t count) {
    const mat_variable *end = variables->items + variables->count;
    for (const mat_variable *at = variables->items; at < end; at++) {
        if (at->kind != MAT_TEXT || !mat_are_siblings(at, samples) || !is_called(at, names))
            continue;
        const char *index = strchr(mat_name(at), '{');
        if (!index && at->rows == count)
            return at;
        if (!index || strcmp(index, "{1}") != 0)
            continue;
        size_t cells = 0, stem = (size_t)(index - at->path) + 1;
        while (at + cells < end && strncmp(at[cells].path, at->path, stem) == 0 &&
               at[cells].kind == MAT_TEXT && at[cells].rows <= 1 &&
               strtoul(at[cells].path + stem, NULL, 10) == cells + 1)
            cells++;
        if (cells == count && (at + cells == end || strncmp(at[cells].path, at->path, stem) != 0))
            return at;
    }
    return NULL;
}

static bool read_string(const mat_variables *variables, const mat_variable *strings, size_t index,
                        char *text, size_t size, ctg_error *error) {
    bool is_cell = strings && strchr(mat_name(strings), '{');
    text[0] = '\0';
    return !strings || mat_read_text(variables, is_cell ? strings + index : strings,
                                     is_cell ? 0 : index, text, size, error);
}

/* Labels and units do not say whose they are, so no other array may be as wide. */
static bool is_alone(const mat_variables *variables, const mat_variable *samples) {
    for (size_t v = 0; v < variables->count; v++) {
        const mat_variable *other = &variables->items[v];
        if (other != samples && mat_is_series(other) && mat_width(other) == mat_width(samples) &&
            mat_are_siblings(other, samples) && !mat_is_time(other))
            return false;
    }
    return !mat_is_time(samples);
}

bool mat_name_channels(const mat_variables *variables, const mat_variable *samples,
                       bool starts_with_times, ctg_channel *channels, ctg_error *error) {
    size_t width = mat_width(samples);
    bool alone = is_alone(variables, samples);
    const mat_variable *labels =
        alone && width > 1 ? find_strings(variables, samples, LABEL_NAMES, width) : NULL;
    const mat_variable *units = alone ? find_strings(variables, samples, UNIT_NAMES, width) : NULL;
    for (size_t c = 0; c < width; c++) {
        ctg_channel *channel = &channels[c];
        if (!read_string(variables, labels, c, channel->label, sizeof channel->label, error) ||
            !read_string(variables, units, c, channel->unit, sizeof channel->unit, error))
            return false;
        char name[MAT_PATH_SIZE + 24];
        snprintf(name, sizeof name, width > 1U + starts_with_times ? "%s%zu" : "%s",
                 mat_name(samples), c + !starts_with_times);
        if (c == 0 && starts_with_times)
            snprintf(name, sizeof name, "time");
        if (!channel->label[0])
            ctg_utf8_copy(channel->label, sizeof channel->label, name, strlen(name));
    }
    return true;
}
