#!/usr/bin/env bash
# What every tool promises about options, batches and output, shown on ctg-fhr.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

clip() {
    sox "$testdata/doppler.wav" "$1" trim "${2:-0}" 6
}

test_help_shows_defaults_wherever_it_stands() {
    exits 0 ctg-fhr --gate-relock 9 --help
    grep -q 'rate \[6\]' out
    exits 0 ctg-fhr --version
    grep -Eqx 'ctg-fhr [0-9]+\.[0-9]+\.[0-9]+' out
}

# A tool in which one option hides another refuses to start.
test_every_tool_starts_and_offers_what_suits_it() {
    local folder tool offered
    for folder in "$root"/cmd/ctg-*/; do
        tool=$(basename "$folder")
        exits 0 "$tool" --help
        offered=$(awk '/^ +--(files-from|out-dir|resume|shard) / { n++ } END { print n + 0 }' out)
        case $tool in
        ctg-compare | ctg-synth) equal "$offered" 0 ;;
        *) equal "$tool $offered" "$tool 4" ;;
        esac
    done
}

test_bad_options_are_named() {
    refuses 'no option --nonsense' ctg-fhr --nonsense
    refuses 'no option -x' ctg-fhr -x
    refuses 'no option --summ; did you mean --summary' ctg-fhr --summ
    refuses 'takes no value' ctg-fhr --beats=1
    refuses '--from needs a value' ctg-fhr --from
    refuses "'12x' is not a number" ctg-fhr --min-bpm 12x
    refuses "'nan' is not a number" ctg-fhr --min-bpm nan
    refuses "'1.5' is not a whole number" ctg-fhr -j 1.5
    refuses '0 is outside 1 to' ctg-fhr -j 0
    refuses "'1:75' is not a time" ctg-fhr --to 1:75
    refuses 'none of csv.json' ctg-fhr --format xml
    refuses 'put --from before --to' ctg-fhr --from 1:00 --to 59
    refuses 'cannot search from 200 to 100' ctg-fhr --min-bpm 200 --max-bpm 100
    refuses "no source 'sonar'; choose from .*doppler" ctg-fhr --source sonar
    refuses "no method 'best'.*acf" ctg-fhr --method best
    refuses "no input format 'xls'" ctg-fhr --input-format xls
}

test_a_bad_file_does_not_stop_a_batch() {
    clip a.wav
    clip b.wav 10
    refuses '^ctg-fhr: missing.wav: cannot open' ctg-fhr --summary a.wav missing.wav b.wav
    equal "$(cells record | xargs)" 'a b'
}

test_threads_change_neither_results_nor_messages() {
    local i
    for i in 10 11 12 13 14 15 16 17 18 19 20 21 22 23; do
        clip "$i.wav" "$i"
    done
    : >12.wav
    truncate -s 30000 10.wav 17.wav
    for format in csv json; do
        exits 2 ctg-fhr --format $format ./*.wav
        mv out out1 && mv err err1
        exits 2 ctg-fhr --format $format -j 3 ./*.wav
        same_file out out1
        same_file err err1
    done
}

test_names_that_collide_get_more_of_their_path() {
    mkdir -p x/day y/day
    clip x/day/a.wav && clip y/day/a.wav && clip b.wav && clip b.flac && clip c.wav
    exits 0 ctg-fhr --summary x/day/a.wav y/day/a.wav b.wav b.flac c.wav
    equal "$(cells record | xargs)" 'x/day/a y/day/a b.wav b.flac c'
}

test_names_stay_text() {
    clip a.wav
    cp a.wav '=1+1.wav' && cp a.wav $'caf\xe9 "x",y.wav'
    exits 0 ctg-fhr --summary '=1+1.wav' caf*
    grep -q "^'=1+1," out
    grep -q '^"café ""x"",y",' out
    exits 0 ctg-fhr --format json '=1+1.wav' caf*
    equal "$(json '[r["record"] for r in records] == ["=1+1", "caf\xe9 \"x\",y"]')" True
}

test_json_holds_what_csv_does() {
    clip a.wav
    ctg-fhr a.wav >a.csv
    exits 0 ctg-fhr --format json --gate-relock 4 a.wav
    equal "$(json '[(r["schema"], r["tool"], r["method"], r["warnings"]) for r in records]')" \
        "[(1, 'ctg-fhr', 'track', [])]"
    equal "$(json 'records[0]["parameters"]["gate_relock"], records[0]["summary"]["duration_s"]')" '(4, 6.0)'
    equal "$(json '",".join(records[0]["columns"])')" "$(head -n 1 a.csv)"
    equal "$(json '"\n".join("%.2f" % r["fhr_bpm"] if r["fhr_bpm"] else "" for r in records[0]["rows"])')" \
        "$(cells fhr_bpm a.csv)"
}

test_output_is_whole_or_untouched() {
    clip a.wav
    echo earlier >kept.csv
    chmod 640 kept.csv
    refuses 'cannot open' ctg-fhr -o kept.csv missing.wav
    refuses 'kept.csv: cannot write: File too large' \
        bash -c "ulimit -f 1; ctg-fhr -o kept.csv $testdata/doppler.wav"
    equal "$(cat kept.csv)" earlier
    ln -s kept.csv link.csv
    ctg-fhr -o link.csv a.wav
    exits 0 ctg-fhr a.wav
    same_file out kept.csv
    equal "$(stat -c %a kept.csv)" 640
    equal "$(find . -mindepth 1 -printf '%f\n' | sort | xargs)" 'a.wav err kept.csv link.csv out'
    refuses 'nowhere/x.csv: cannot write: No such file' ctg-fhr -o nowhere/x.csv a.wav
}

test_an_input_is_never_overwritten() {
    clip a.wav
    cp a.wav copy.wav && ln a.wav hard.wav
    refuses 'is an input' ctg-fhr -o ./a.wav a.wav
    refuses 'is an input' ctg-fhr -o hard.wav a.wav
    refuses 'is an input' bash -c 'ctg-fhr -o a.wav <hard.wav'
    same_file a.wav copy.wav
}

test_a_full_disk_or_closed_pipe_is_trouble() {
    clip a.wav
    refuses 'standard output: cannot write: No space' bash -c 'ctg-fhr --summary a.wav >/dev/full'
    refuses '/dev/full: cannot write: No space' ctg-fhr -o /dev/full "$testdata/doppler.wav" a.wav
    equal "$(wc -l <err)" 1
    refuses 'No space' ctg-fhr -j 2 -o /dev/full "$testdata/doppler.wav" a.wav
    refuses 'No space' bash -c 'ctg-fhr --help >/dev/full'
    refuses 'Broken pipe' python3 -c '
import os, subprocess, sys
reading, writing = os.pipe()
os.close(reading)
sys.exit(subprocess.call(["ctg-fhr", "a.wav"], stdout=writing))'
}

run_tests
