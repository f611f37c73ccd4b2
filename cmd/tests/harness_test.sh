#!/usr/bin/env bash
# The harness itself: a check must not pass because the command under it failed.
# shellcheck source=harness.sh disable=SC2016
source "$(dirname "$0")/harness.sh"

# ends STATUS BODY: a file of tests whose one test is BODY exits with STATUS.
ends() {
    printf 'source %q\ntest_it() {\n%s\n}\nrun_tests\n' "$root/cmd/tests/harness.sh" "$2" >inner.sh
    ONLY='' exits "$1" bash inner.sh .
}

test_a_failure_inside_a_substitution_fails_the_test() {
    ends 1 'equal "$(sh -c "exit 2")" ""'
    says 'test_it, line 3: a command exited 2'
    ends 1 'equal "$(false | cat)" ""'
    ends 1 'equal "$(false; true)" ""'
    ends 1 'found() { false 2>/dev/null; true; }; equal "$(found 2>/dev/null)" ""'
    ends 1 'equal "$(exits 0 false)" ""'
    ends 1 'for word in $(false); do fail "$word"; done'
    ends 1 'local word=$(false)'
    ends 1 'cat <(false)'
    ends 1 '[[ -z $(false) ]]'
    ends 1 ': >out; equal "$(cells kind)" ""'
    ends 1 'equal "$(matches a missing)" ""'
}

test_a_failure_that_is_expected_or_harmless_does_not() {
    ends 0 'equal "$(yes | head -n 1)" y'
    ends 0 'equal "$(false || echo no)" no'
    ends 0 'echo b >out; equal "$(matches a out)" 0'
    ends 0 'exits 1 false'
}

test_near_and_between_hold_to_their_limits() {
    ends 0 'near 0.3 "0.1 + 0.1" 0.1; near -1 -2 1; between 9 10 11'
    ends 1 'near 0.31 "0.1 + 0.1" 0.1'
    ends 1 'near "" 0 1'
    ends 1 'near 0 "" 1'
    ends 1 'between 9 100 11'
}

test_python_starts_afresh_and_its_failure_counts() {
    ends 0 'start_python "n = 1"; in_python "n += 1"; in_python "assert n == 1"'
    ends 1 'start_python "n = 1"; in_python "assert n == 2"'
    ends 1 'start_python "import absent"; in_python pass'
}

test_a_test_stops_at_its_first_failure() {
    ends 1 'false; echo went on >&2'
    equal "$(matches 'went on' err)" 0
    ends 1 'equal a b'
    says "test_it, line 3: 'a' is not 'b'"
}

run_tests
