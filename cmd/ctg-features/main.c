/* ctg-features: one wide row a record or a window, for a cohort study. */
#include "cmd/common/tool.h"

int main(int argc, char **argv) {
    return cli_run_tool(&(cli_tool){.analysis = "features"}, argc, argv);
}
