/* ctg-events: baseline, accelerations, decelerations, contractions and guideline categories. */
#include "cmd/common/tool.h"

int main(int argc, char **argv) {
    return cli_run_tool(&(cli_tool){.analysis = "events"}, argc, argv);
}
