/* ctg-arrhythmia: premature beats, pauses, and fast, slow and irregular rhythm. */
#include "cmd/common/tool.h"

int main(int argc, char **argv) {
    return cli_run_tool(&(cli_tool){.analysis = "arrhythmia"}, argc, argv);
}
