#!/usr/bin/env bash
# The two promises, against what scripts/keep-release stored of each release.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

test_every_released_name_is_still_there() {
    "$root/scripts/list-names" "$(dirname "$(command -v ctg-fhr)")" >names
    sort -u "$root"/cmd/tests/released/*/names.txt >promised
    equal "$(comm -23 promised names)" ''
}

# The compiler refuses a declaration whose types differ from the header's.
test_every_released_function_has_the_same_types() {
    printf '#include "%s"\n' "$root"/lib/include/ctg/*.h >all.c
    cat "$root"/cmd/tests/released/*/functions.txt >>all.c
    exits 0 cc -std=c11 -Werror -I"$root/lib/include" -fsyntax-only all.c
    echo 'void ctg_beats_clear(ctg_trace *);' >>all.c
    exits 1 cc -std=c11 -I"$root/lib/include" -fsyntax-only all.c
}

# A later version may add columns and decimals, and EDF holds no record's name.
test_every_released_file_opens_whole() {
    local file pairs=()
    for file in "$root"/cmd/tests/released/*/*.{csv,json,edf}; do
        exits 0 ctg-convert "$file" -o "${#pairs[@]}.csv"
        says_nothing
        pairs+=("${#pairs[@]}.csv" "$file")
    done
    python3 - "${pairs[@]}" <<'END'
import csv, pathlib, sys
for opened, file in zip(sys.argv[1::2], map(pathlib.Path, sys.argv[2::2])):
    stored, got = (list(csv.DictReader(open(path))) for path in (file.with_suffix(".csv"), opened))
    assert 0 < len(stored) == len(got), f"{file}: {len(got)} rows, not {len(stored)}"
    for old, new in zip(stored, got):
        for name in old.keys() - ({"record"} if file.suffix == ".edf" else set()):
            assert old[name] == new[name] or float(old[name]) == float(new[name]), (file, old, new)
END
}

run_tests
