#!/usr/bin/env bash
# No name in the library's headers means two things, so any of them may be included together.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

compiler=$(sed -n 's/^CMAKE_C_COMPILER:[A-Z]*=//p' "$1/../CMakeCache.txt")

# Helpers of tests are no part of the library.
list_headers() {
    find "$root/lib" "$root/formats" -name '*.h' -not -name '*testing.h' -not -name fixtures.h | sort >headers
    between 100 "$(wc -l <headers)" 10000
}

compile_together() {
    local flags
    read -ra flags <<<"$(pkg-config --cflags gsl sndfile fftw3)"
    sed 's/.*/#include "&"/' "$1" >all.c
    exits 0 "$compiler" -std=gnu11 -D_GNU_SOURCE -Werror -fsyntax-only "${flags[@]}" \
        -I"$root" -I"$root/lib" -I"$root/lib/include" all.c
}

test_all_headers_can_be_included_in_one_file() {
    list_headers
    compile_together headers
}

# The compiler would pass over the second of two such headers in silence.
test_each_header_has_a_guard_of_its_own() {
    list_headers
    xargs -d '\n' grep -h -m 1 '^#ifndef ' <headers >guards
    equal "$(wc -l <guards)" "$(wc -l <headers)"
    sort guards | uniq -d >repeated
    same_file repeated /dev/null
}

run_tests
