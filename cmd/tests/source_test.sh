#!/usr/bin/env bash
# Rules that the source keeps: the order of its folders, and that clang links it.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

test_includes_follow_the_table_of_folders_and_make_no_circle() {
    exits 0 python3 "$root/cmd/tests/layers.py" "$root"
}

test_each_wrong_include_is_found() {
    mkdir -p lib/{core,dsp,pipeline,stray}
    cp "$root/CONTRIBUTING.md" .
    touch lib/{core/a,core/b,dsp/c,dsp/d,pipeline/e,stray/f}.h
    printf '#include "%s"\n' core/b.h dsp/c.h pipeline/e.h >lib/core/a.c
    echo '#include "core/a.h"' | tee lib/core/b.c >lib/dsp/d.c
    exits 1 python3 "$root/cmd/tests/layers.py" .
    says 'lib/stray is not in the table'
    says 'lib/core/a.c includes lib/pipeline/e.h, which is above it'
    says 'a circle: .*lib/core/a -> lib/core/b'
    says 'a circle: .*lib/core -> lib/dsp'
    equal "$(wc -l <err)" 4
}

# The sanitized build has no vectorised copies, and so does not show this.
test_clang_links_two_vectorised_functions_of_one_name() {
    local number
    for number in 1 2; do
        printf '%s\n' '#include <stdlib.h>' '#include "dsp/vector.h"' \
            "CTG_VECTORISED static int dot(int x) { return $number * x; }" \
            "int call$number(int x) { return dot(x); }" >$number.c
    done
    echo 'int main(void) { int call1(int); return call1(1) + call2(10); }' >>2.c
    exits 0 clang -I"$root/lib" 1.c 2.c -o program
    exits 21 ./program
}

run_tests
