/* ctg-hrv: heart-rate variability, one row a record or a window. */
#include "cmd/common/tool.h"

int main(int argc, char **argv) {
    return cli_run_tool(&(cli_tool){.analysis = "hrv"}, argc, argv);
}
