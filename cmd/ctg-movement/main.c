/* ctg-movement: fetal movements, and the heart's response to them. */
#include "cmd/common/tool.h"

int main(int argc, char **argv) {
    return cli_run_tool(&(cli_tool){.analysis = "movement"}, argc, argv);
}
