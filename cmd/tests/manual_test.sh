#!/usr/bin/env bash
# The README and the manual are true of the tools.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# In a console block, a line after "$ " is a command, and the lines below it are in its output.
# A page's commands share one folder, which has testdata/ and scripts/.
run_examples() {
    local page=$1 line command='' ran=0
    while IFS= read -r line; do
        if [[ $line == '$ '* || -n $command ]]; then
            command+=${line#'$ '}$'\n'
            [[ $line != *[\\\|] ]] || continue
            bash -c "$command" >shown 2>&1 </dev/null || fail "$page: $command failed: $(tail -n 5 shown)"
            command='' ran=$((ran + 1))
        elif [[ -n $line && $line != '...' ]]; then
            grep -qxF -- "$line" shown || fail "$page: example $ran lacks '$line': $(head -n 9 shown)"
        fi
    done < <(awk '/^```/ { inside = $0 == "```console"; next } inside' "$page")
}

test_examples_run_and_print_what_is_shown() {
    local page pages=0
    while read -r page; do
        pages=$((pages + 1))
        mkdir "$pages"
        cp -r "$testdata" "$root/scripts" "$pages"
        (cd "$pages" && run_examples "$page")
    done < <(grep -lx '```console' "$root/README.md" "$root"/man/*.md)
    between 2 "$pages" 1000
}

test_every_option_is_in_the_manual() {
    local folder tool option pages
    for folder in "$root"/cmd/ctg-*/; do
        tool=$(basename "$folder")
        exits 0 "$tool" --help
        pages=$(cat "$root/man/$tool.1.md" "$root/man/ctg.7.md")
        while read -r option; do
            [[ $pages == *"$option"[!a-z0-9-]* ]] ||
                fail "$tool $option is not in the manual"
        done < <(sed -nE 's/^  (-., |    )--(\[(no-)\])?([a-z0-9-]+).*/--\3\4/p' out)
    done
}

test_the_two_examples_of_each_help_run() {
    local folder command
    mkdir cohort recordings
    cp "$testdata/labour.csv" .
    cp labour.csv cohort
    ctg-synth --duration 20 -o device.wav
    cp device.wav clip.m4a
    cp device.wav recordings
    cp device.beats.csv beats.csv
    ctg-fhr -o monitor.csv device.wav
    ctg-fhr --out-dir stored recordings
    ctg-synth --signal abdominal --duration 20 -o leads.edf
    ctg-synth --signal accel --duration 120 -o sensors.edf
    ctg-synth --signal trace --duration 3600 -o labour.csv
    ctg-fhr -o trace.csv labour.csv
    ctg-convert --channels 1 leads.edf | sed '1s/.*/time_s,ECG/' | ctg-convert -o ecg.edf
    for folder in "$root"/cmd/ctg-*/; do
        exits 0 "$(basename "$folder")" --help
        equal "$(tail -n 3 out | head -n 1)" Examples:
        tail -n 2 out >examples
        while read -r command; do
            exits 0 bash -c "$command"
        done <examples
    done
}

test_every_page_that_is_named_exists() {
    local name
    while read -r name; do
        [[ -f $root/man/$name.md ]] || fail "no page $name"
    done < <(grep -ohE '\b(lib)?ctg[a-z0-9-]*\([1-8]\)' "$root"/*.md "$root"/man/*.md |
        tr '(' . | tr -d ')' | sort -u)
}

run_tests
