/* --help, from a command's tables. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cmd/common/options.h"
#include "core/array.h"

enum { HELP_COLUMN = 30, LINE_WIDTH = 80 };

/* Prints `text` from `column` on, folded at spaces, with further lines indented. */
static void print_folded(const char *message, int column, int indent) {
    char spelt[2048];
    ctg_spell_as_flags(message, spelt, sizeof spelt);
    const char *text = spelt;
    for (bool at_start = true; *text; at_start = false) {
        int length = (int)strcspn(text, " ");
        if (!at_start && column + 1 + length >= LINE_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        else if (!at_start)
            column += printf(" ");
        column += printf("%.*s", length, text);
        text += length;
        text += strspn(text, " ");
    }
    printf("\n");
}

static void print_option(const ctg_option_entry *entry) {
    const ctg_option *option = entry->option;
    int column = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s%s", option->type == CTG_AS_SWITCH ? "[no-]" : "", option->name);
    if (option->value)
        column += printf(" %s", option->value);
    if (column + 2 > HELP_COLUMN)
        column = printf("\n") - 1;
    printf("%*s", HELP_COLUMN - column, "");

    char buffer[256], text[1024];
    ctg_field value = ctg_option_value(entry, buffer, sizeof buffer);
    if (value.type == CTG_FIELD_NUMBER && isfinite(value.number)) {
        snprintf(buffer, sizeof buffer, "%g", value.number);
        value.text = buffer;
    }
    if (value.text && value.text[0])
        snprintf(text, sizeof text, "%s [%s]", option->help, value.text);
    else
        snprintf(text, sizeof text, "%s", option->help);
    print_folded(text, HELP_COLUMN, HELP_COLUMN);
}

static void print_examples(const char *tool) {
    static const char *const examples[][3] = {
        {"ctg-fhr", "-o trace.csv clip.m4a", "--beats --source abdominal leads.edf"},
        {"ctg-hrv", "leads.edf", "--window 5:00 -j 4 -o hrv.csv cohort/"},
        {"ctg-events", "labour.csv", "--summary --from 30:00 --to 60:00 labour.csv"},
        {"ctg-features", "labour.csv", "--last 60:00 --metadata -o features.csv cohort/"},
        {"ctg-arrhythmia", "beats.csv", "--summary --subject adult ecg.edf"},
        {"ctg-movement", "sensors.edf", "--response --heart trace.csv sensors.edf"},
        {"ctg-compare", "--align monitor.csv device.wav",
         "--require 'ccc>=0.99' stored/ recordings/"},
        {"ctg-report", "-o labour.pdf labour.csv",
         "--compare -o agreement.svg monitor.csv device.wav"},
        {"ctg-convert", "--info leads.edf", "--channels 1,2 --to 60 -o minute.csv leads.edf"},
        {"ctg-synth", "--duration 5:00 -o heart.wav",
         "--signal abdominal --ectopics 300 -o leads.edf"},
    };
    for (size_t i = 0; i < CTG_COUNT(examples); i++)
        if (strcmp(examples[i][0], tool) == 0)
            printf("\nExamples:\n  %s %s\n  %s %s\n", tool, examples[i][1], tool, examples[i][2]);
}

void cli_print_help(const cli_command *command) {
    printf("Usage: %s [OPTION...] %s\n", command->name, command->operands);
    print_folded(command->purpose, 0, 0);

    ctg_option_entry entries[CTG_MAX_OPTIONS];
    size_t count = ctg_list_options(command->groups, entries);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || strcmp(entries[i].group->title, entries[i - 1].group->title) != 0)
            printf("\n%s:\n", entries[i].group->title);
        print_option(&entries[i]);
    }
    printf("\n%-*s%s\n", HELP_COLUMN, "  -h, --help", "print this and exit");
    printf("%-*s%s\n", HELP_COLUMN, "      --version", "print the version and exit");
    printf("\nDefaults are in brackets. Exit status: 0 done, 1 --require not met, 2 error.\nFor "
           "research; not a medical device. More in %s(1) and ctg(7).\n",
           command->name);
    print_examples(command->name);
}
