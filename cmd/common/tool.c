#include "cmd/common/tool.h"

static void add_options(cli_tool *tool) {
    ctg_run *run = &tool->run;
    if (tool->own_options.options) {
        if (!tool->own_options.target)
            tool->own_options.target = run->options;
        run->groups[run->group_count++] = tool->own_options;
    }
    if (!tool->has_own_output)
        run->group_count = cli_add_table_options(&tool->settings, run->groups, run->group_count);
    run->group_count = cli_add_running_options(&tool->settings, run->groups, run->group_count);
    if (!tool->operands)
        run->group_count = cli_add_cohort_options(&tool->settings, run->groups, run->group_count);
}

static int run_command(cli_tool *tool, int argc, char **argv) {
    int status;
    if (!cli_start(&tool->command, &tool->settings, argc, argv, &status))
        return status;
    ctg_error error;
    if ((tool->settle && !tool->settle(tool, &error)) || !ctg_run_settle(&tool->run, &error))
        return cli_usage_error(&tool->settings.messages, &error);
    if (!ctg_run_prepare(&tool->run))
        return CLI_TROUBLE;
    return tool->work ? tool->work(tool)
                      : cli_run_batch(&tool->command, &tool->settings, ctg_run_work(&tool->run),
                                      tool->run.options);
}

int cli_run_tool(cli_tool *tool, int argc, char **argv) {
    char name[32], purpose[512];
    snprintf(name, sizeof name, "ctg-%s", tool->analysis);
    ctg_error error;
    int status;
    if (ctg_run_open(&tool->run, tool->analysis, &error)) {
        const ctg_definition *definition = tool->run.definition;
        snprintf(purpose, sizeof purpose, "%s%s", definition->purpose,
                 tool->operands ? "" : " With no FILE, or with -, reads standard input.");
        tool->settings =
            (cli_settings){.run = tool->run.settings, .redefined = definition->redefined};
        add_options(tool);
        tool->command = (cli_command){name, tool->operands ? tool->operands : "[FILE...]", purpose,
                                      ctg_run_groups(&tool->run)};
        status = run_command(tool, argc, argv);
    } else {
        cli_messages messages = cli_messages_on(stderr, name);
        status = cli_error(&messages, NULL, &error);
    }
    ctg_run_clear(&tool->run);
    return status;
}
