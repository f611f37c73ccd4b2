#include "cmd/common/stamp.h"

#include <limits.h>
#include <sys/stat.h>
#include <time.h>

#include "core/array.h"
#include "core/option_list.h"
#include "formats/input/roles.h"

enum { RESULT_LINE_SIZE = PATH_MAX + 80 };
static const char END_MARK[] = "done\n", NOTE_MARK[] = "note ";

/* Closes a stream of open_memstream(), and returns its text if that is whole and wanted. */
static char *finish(FILE *memory, char **text, bool is_wanted) {
    bool is_whole = !ferror(memory);
    if (fclose(memory) == 0 && is_whole && is_wanted)
        return *text;
    free(*text);
    return NULL;
}

/* The time of the last change of status shows a file that was replaced with its date kept. */
static bool put_source(void *file, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return fputs("read nothing\n", file) >= 0;
    fprintf(file, "read %lld %lld.%09ld %lld.%09ld\n", (long long)status.st_size,
            (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
            (long long)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
    return S_ISREG(status.st_mode);
}

/* A stream cannot be known again, so it is noted in a way that no later run matches. */
static void put_side_input(FILE *file, const char *path) {
    struct timespec now = {0};
    if (strcmp(path, "-") != 0 && ctg_visit_sources(path, put_source, file))
        return;
    clock_gettime(CLOCK_REALTIME, &now);
    fprintf(file, "read a stream at %lld.%09ld\n", (long long)now.tv_sec, now.tv_nsec);
}

static void put_option(FILE *file, const ctg_option_entry *entry) {
    char buffer[256];
    ctg_field value = ctg_option_value(entry, buffer, sizeof buffer);
    fprintf(file, "--%s ", entry->option->name);
    if (entry->option->type == CTG_AS_LIST) {
        const ctg_text_list *list = entry->member;
        for (size_t i = 0; i < list->count; i++)
            ctg_put_json(file, &(ctg_field){.type = CTG_FIELD_TEXT, .text = list->items[i]});
    } else {
        ctg_put_json(file, &value);
    }
    fputc('\n', file);
    if (ctg_option_input_path(entry))
        put_side_input(file, ctg_option_input_path(entry));
}

char *cli_stamp_recipe(const cli_command *command) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&text, &length);
    if (!memory)
        return NULL;
    fprintf(memory, "%s %s\n", command->name, CTG_VERSION);
    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t count = ctg_list_options(command->groups, entries);
    for (size_t i = 0; i < count; i++)
        if (!cli_is_running_option(entries[i].option))
            put_option(memory, &entries[i]);
    return finish(memory, &text, true);
}

char *cli_stamp_origin(const char *recipe, const char *input, bool is_cohort) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = strcmp(input, "-") == 0 ? NULL : open_memstream(&text, &length);
    if (!memory)
        return NULL;
    /* Files are laid out differently for one input, and two may share a name, a size and a time. */
    char *real = realpath(input, NULL);
    fprintf(memory, "%s%s ", recipe, is_cohort ? "among others" : "alone");
    ctg_put_json(memory, &(ctg_field){.type = CTG_FIELD_TEXT, .text = real ? real : input});
    fputc('\n', memory);
    free(real);
    return finish(memory, &text, ctg_visit_sources(input, put_source, memory));
}

static bool describe_result(const char *folder, const char *result, char line[RESULT_LINE_SIZE]) {
    char path[PATH_MAX];
    struct stat status;
    return snprintf(path, sizeof path, "%s/%s", folder, result) < PATH_MAX &&
           stat(path, &status) == 0 &&
           snprintf(line, RESULT_LINE_SIZE, "wrote %lld %lld.%09ld\t%s\n",
                    (long long)status.st_size, (long long)status.st_mtim.tv_sec,
                    status.st_mtim.tv_nsec, result) < RESULT_LINE_SIZE;
}

void cli_stamp_put_result(FILE *stamp, const char *folder, const char *result) {
    char line[RESULT_LINE_SIZE];
    fputs(describe_result(folder, result, line) ? line : "lost\n", stamp);
}

void cli_stamp_put_end(FILE *stamp, const char *notes) {
    for (const char *end; (end = strchr(notes, '\n')); notes = end + 1)
        fprintf(stamp, "%s%.*s\n", NOTE_MARK, (int)(end - notes), notes);
    fputs(END_MARK, stamp);
}

static bool result_holds(const char *line, const char *folder) {
    const char *tab = strchr(line, '\t');
    if (!tab)
        return false;
    char result[PATH_MAX], now[RESULT_LINE_SIZE];
    snprintf(result, sizeof result, "%.*s", (int)strcspn(tab + 1, "\n"), tab + 1);
    return describe_result(folder, result, now) && strcmp(line, now) == 0;
}

bool cli_stamp_holds(const char *path, const char *origin, const char *folder, FILE *notes) {
    FILE *stamp = fopen(path, "r");
    if (!stamp)
        return false;
    while (*origin && getc_unlocked(stamp) == (unsigned char)*origin)
        origin++;
    char *line = NULL;
    size_t capacity = 0;
    bool holds = !*origin, has_ended = false;
    while (holds && !has_ended && getline(&line, &capacity, stamp) > 0) {
        has_ended = strcmp(line, END_MARK) == 0;
        if (strncmp(line, NOTE_MARK, strlen(NOTE_MARK)) == 0)
            holds = fputs(line + strlen(NOTE_MARK), notes) >= 0;
        else
            holds = has_ended || result_holds(line, folder);
    }
    free(line);
    fclose(stamp);
    return has_ended;
}
