# shellcheck shell=bash
# Sourced by each cmd/tests/*_test.sh, which is run with the folder of the built tools as its argument.
# A test is a function named test_*. It runs in an empty folder and stops at the first failure.
# A command that fails inside $(...) or <(...) fails the test too, though bash drops its status there.
set -uo pipefail
# Debian's own programs come first: a version manager's wrapper makes each python3 ten times slower.
PATH=$(realpath "${1:?give the folder of the built tools}"):/usr/bin:$PATH
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
export root testdata=$root/testdata LC_ALL=C
# A sanitizer's report must not pass for a tool's own exit status.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99 TSAN_OPTIONS=exitcode=99

# Failures are kept in a file, which outlasts a subshell and any redirection of its messages.
fail() {
    echo "  ${FUNCNAME[-3]}, line ${BASH_LINENO[-4]}: $*" >>"$harness_failures"
    exit 1
}

# on_error LINE STATUS...: the statuses are a pipeline's. SIGPIPE, which `| head` causes, is no
# failure inside a substitution; elsewhere `set -e` ends the test.
on_error() {
    local status
    for status in "${@:2}"; do
        if ((status != 0 && status != 141)); then
            echo "  $harness_test, line $1: a command exited $status" >>"$harness_failures"
            return
        fi
    done
}

# built_with OPTION: the tools were built with that CMake option set.
built_with() {
    grep -E "^$1:[A-Z]+=." "$(dirname "$(command -v ctg-fhr)")/../CMakeCache.txt" | grep -qv '=OFF$'
}

# exits STATUS COMMAND...: runs the command, with its output in ./out and its messages in ./err.
exits() {
    local wanted=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [[ $status == "$wanted" ]] || fail "'$*' exited $status, not $wanted: $(head -c 2000 err)"
}

# says PATTERN: the last command's messages match.
says() {
    grep -Eq -- "$1" err || fail "no message like '$1' in: $(head -c 2000 err)"
}

says_nothing() {
    [[ ! -s err ]] || fail "unexpected message: $(head -c 2000 err)"
}

# refuses PATTERN COMMAND...: the command exits 2 with a message that matches.
refuses() {
    exits 2 "${@:2}"
    says "$1"
}

equal() {
    [[ $1 == "$2" ]] || fail "'$1' is not '$2'"
}

same_file() {
    cmp -s "$1" "$2" || fail "$1 and $2 differ: $(diff "$1" "$2" | head -n 6)"
}

# matches [GREP-OPTION...] PATTERN [FILE]: prints how many lines match. Unlike `grep -c`, it succeeds with 0.
matches() {
    grep -c "$@" || (($? == 1))
}

# between LOW VALUE HIGH: an empty value fails.
between() {
    awk -v low="$1" -v value="$2" -v high="$3" "BEGIN { $harness_is_between }" ||
        fail "'$2' is not between $1 and $3"
}
harness_is_between='exit !(value ~ /^-?[0-9.]+(e[-+]?[0-9]+)?$/ && low <= value + 0 && value + 0 <= high)'

# near VALUE EXPECTED TOLERANCE: the last two may be expressions. Rounding lets a value on the limit pass.
near() {
    awk -v value="$1" "BEGIN { low = sprintf(\"%.12g\", ($2) - ($3)) + 0
        high = sprintf(\"%.12g\", ($2) + ($3)) + 0; $harness_is_between }" || fail "'$1' is not $2 within $3"
}

# cells NAME [FILE]: prints a column of a CSV table without quoted cells, by default of ./out.
cells() {
    awk -F, -v name="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; if (!at) { print "no column " name; exit 1 }; next }
        { print $at }
        END { if (!NR) { print "no table"; exit 1 } }' "${2:-out}"
}

# json EXPRESSION [FILE]: prints a Python expression of `records`, the objects in FILE or ./out.
json() {
    python3 -c '
import json, sys
records = [json.loads(line) for line in open(sys.argv[2], encoding="utf-8")]
print(eval(sys.argv[1]))' "$1" "${2:-out}"
}

# start_python CODE: imports can take longer than a test, so a file of tests runs them once, here.
# Then `in_python CODE` runs in a fresh copy of that interpreter, in the current folder.
start_python() {
    coproc harness_python { OPENBLAS_NUM_THREADS=1 exec python3 -B "$root/cmd/tests/forking.py" "$1"; }
    # Bash closes a coprocess's own descriptors in a subshell.
    exec {harness_answers}<&"${harness_python[0]}" {harness_requests}>&"${harness_python[1]}"
}

in_python() {
    local status
    printf '%s\0' "$PWD" "$1" >&"$harness_requests"
    read -r status <&"$harness_answers" && return "$status"
}

# Runs every test, or with ONLY set those whose names contain it.
run_tests() {
    local harness_test harness_failures status passed=0 failed=0 scratch
    scratch=$(mktemp -d)
    for harness_test in $(compgen -A function test_); do
        [[ $harness_test == *"${ONLY:-}"* ]] || continue
        mkdir "$scratch/$harness_test"
        harness_failures=$scratch/$harness_test.failures
        # Not the condition of an if, in which bash would ignore set -e.
        (
            cd "$scratch/$harness_test" || exit 1
            set -eE
            trap 'on_error "$LINENO" "${PIPESTATUS[@]}"' ERR
            "$harness_test"
        ) </dev/null
        status=$?
        if [[ -s $harness_failures ]]; then
            cat "$harness_failures" >&2
        elif ((status != 0)); then
            echo "  $harness_test: ended with status $status" >&2
        else
            passed=$((passed + 1))
            continue
        fi
        failed=$((failed + 1))
    done
    rm -rf "$scratch"
    echo "$passed passed, $failed failed"
    ((passed > 0 && failed == 0))
}
