#!/usr/bin/env bash
# Folders, lists, --out-dir, --resume, --shard, the progress bar and --index.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# beats FILE [COUNT]: a table without a record column.
beats() {
    mkdir -p "$(dirname "$1")"
    { echo time_s && seq 0 0.5 "$((${2:-10} / 2))"; } >"$1"
}

# named FILE RECORD...: a table of two beats for each record.
named() {
    mkdir -p "$(dirname "$1")"
    local record
    {
        echo record,time_s
        for record in "${@:2}"; do
            printf '%s,1\n%s,1.5\n' "$record" "$record"
        done
    } >"$1"
}

# wfdb HEADER SIGNAL-FILE: four samples at 2 Hz.
wfdb() {
    printf '%s 1 2 4 14:05:00 09/03/2024\n%s 16 1 16 0 0 0 0 ECG\n' "$(basename "$1" .hea)" "$2" >"$1"
    printf '\1\0\2\0\3\0\4\0' >"$(dirname "$1")/$2"
}

records() {
    cells record | uniq | paste -s -d ' '
}

files_in() {
    find "$1" -name .ctg -prune -o -type f -printf '%P\n' | sort | paste -s -d ' '
}

test_a_folder_is_searched_in_the_order_of_its_bytes() {
    local name
    for name in b B a/z a/deep/b _c é 10 9 .hidden .git/x; do
        beats "in/$name.csv"
    done
    ln -s .. in/a/loop
    ln -s b.csv in/link.csv
    mkfifo in/pipe.csv
    echo 1001 | tee in/RECORDS in/SHA256SUMS.txt >/dev/null
    echo 'seen on ward 3' >in/notes.md
    cp "$testdata/twins.wav" in/unmarked
    LC_ALL=C.UTF-8 exits 0 ctg-convert --index in/
    equal "$(records)" '10 9 B _c a/deep/b a/z b link unmarked é'
    says '^ctg-convert: in/: warning: files passed over: 4 in no known format, 2 hidden, 1 linking to a folder$'
    grep -q '^a/z,in/a/z.csv,' out
}

test_a_record_is_counted_once() {
    mkdir -p in/signals
    ctg-synth --duration 5 --fetuses 2 -o in/s.wav
    wfdb in/w.hea w.dat
    ctg-convert -o in/w.atr in/s.beats.csv
    cp in/w.atr in/w.odd
    wfdb in/other.hea signals/elsewhere.dat
    wfdb in/part.hea part.dat
    printf 'whole/1 1 2 4\npart 4\n' >in/whole.hea
    echo 'bare 0 1000' >in/bare.hea
    cp in/w.atr in/bare.atr
    cp in/s.beats.csv in/alone.beats.csv && cp in/s.events.csv in/alone.events.csv
    beats in/s2.beats.csv
    exits 0 ctg-convert --index in
    equal "$(cells path | xargs)" \
        'in/alone.beats.csv in/bare.atr in/other.hea in/s.wav in/s2.beats.csv in/w.hea in/whole.hea'
    says "passed over: $(($(find in -type f | wc -l) - 7)) belonging to another record\$"
}

test_a_folder_without_records_or_with_a_bad_one_is_trouble() {
    mkdir empty
    beats in/a.csv
    refuses 'empty: holds no records' ctg-convert empty in
    equal "$(records)" a
    ln -s nowhere in/b.wav
    refuses 'in/b.wav: cannot open' ctg-convert in
    equal "$(records)" a
    refuses 'follows one input' ctg-fhr --live in
}

test_names_stay_apart_even_from_inside_tables() {
    named x/day/a.csv a && named y/day/a.csv a && named y/t.csv p q
    exits 0 ctg-convert x y
    equal "$(records)" 'x/day/a y/day/a p q'
}

test_the_output_is_never_an_input() {
    beats in/a.csv && beats in/b.csv
    ctg-convert in >wanted
    for _ in 1 2; do
        exits 0 ctg-convert -o in/all.csv in
        same_file in/all.csv wanted
    done
    says "1 holding this run's output"
    ctg-convert in >in/all.csv 2>in/log.txt
    same_file in/all.csv wanted
    rm in/all.csv in/log.txt
    for _ in 1 2; do
        exits 0 ctg-convert --out-dir in/results in
        equal "$(files_in in/results)" 'a.csv b.csv'
    done
    cp in/a.csv before
    echo in/a.csv >list
    refuses 'is an input' ctg-convert -o in/a.csv in
    refuses 'is an input' ctg-convert -o in/a.csv --files-from list
    refuses 'list: is an input' ctg-convert -o list --files-from list
    refuses 'is also the --out-dir' ctg-convert --out-dir in/. in
    refuses 'in/a.csv: is an input' ctg-convert --out-dir in in/a.csv
    same_file in/a.csv before
}

test_a_list_is_like_operands() {
    beats 'x/a b.csv' && beats y/c.csv && beats z.csv
    ctg-convert z.csv y 'x/a b.csv' >wanted
    printf '\xef\xbb\xbfy\r\n\nx/a b.csv' >list
    exits 0 ctg-convert z.csv --files-from list
    same_file out wanted
    exits 0 ctg-convert z.csv --files-from - <list
    same_file out wanted
    refuses 'only once' ctg-convert --files-from - - <list
    refuses 'standard input: lists no files' ctg-convert --files-from -
    refuses 'nothing: cannot open' ctg-convert --files-from nothing
    find y -print0 >list
    refuses 'list:1: holds a zero byte' ctg-convert --files-from list
}

test_each_file_is_what_its_record_alone_gives() {
    local format ending
    mkdir -p in/sub
    ctg-convert --to 1 -o in/a.wav "$testdata/doppler.wav"
    ctg-convert --to 2 -o in/sub/b.wav "$testdata/doppler.wav"
    echo broken >in/c.wav
    for format in csv edf wav; do
        exits 2 ctg-convert -j 2 --format $format --out-dir "to/$format" in
        equal "$(files_in "to/$format")" "a.$format sub/b.$format"
        ctg-convert -q -o "alone.$format" in/sub/b.wav
        same_file "to/$format/sub/b.$format" "alone.$format"
    done
    named t.csv p q
    for ending in json qrs; do
        exits 0 ctg-convert --format "${ending/qrs/wfdb}" --out-dir "$ending" t.csv
        equal "$(files_in "$ending")" "p.$ending q.$ending"
    done
    refuses 'use --out-dir' ctg-convert -o all.edf in
    refuses 'neither -o' ctg-convert --out-dir to -o x.csv in
    refuses 'needs --out-dir' ctg-convert --resume in
    refuses 't.csv is not a folder' ctg-convert --out-dir t.csv in
}

test_names_in_tables_cannot_leave_the_folder() {
    mkdir -p jail/to outside
    named t.csv ../up "$PWD/outside/x" .. .ctg/t link/y ..%2Fup
    ln -s ../../outside jail/to/link
    exits 0 ctg-convert --out-dir jail/to t.csv
    equal "$(find jail/to -maxdepth 1 -type f | wc -l)" 6
    [[ -f jail/to/%2E.%2Fup.csv ]]
    equal "$(ls jail)" to
    beats in/link/a.csv && beats in/b.csv
    ln -s ../../outside/b.csv jail/to/b.csv
    refuses 'jail/to/link is a link' ctg-convert --out-dir jail/to in
    says 'b.csv: is not a plain file'
    equal "$(ls -A outside)" ''
    beats jail/a.csv && beats a.csv
    (cd jail && ctg-convert --out-dir up a.csv ../a.csv)
    equal "$(files_in jail/up)" '%2E./a.csv a.csv'
}

test_no_record_overwrites_another() {
    named in/s.csv p s && named in/t.csv p && beats in/p.csv && beats in/t.d/p.csv
    exits 0 ctg-convert -j 3 --out-dir to in
    equal "$(files_in to)" 'p.csv s.csv s.d/p.csv t%2Ed/p.csv t.d/p.csv'
    named one.csv p
    ctg-convert --format json one.csv one.csv >twice.json
    refuses 'earlier record of the same name' ctg-convert --out-dir twice twice.json
}

# redoes FILES OPTION...: a resumed run writes these files anew, and no others.
redoes() {
    rm -rf kept && cp -al to kept
    exits 0 ctg-convert --out-dir to --resume "${@:2}" in
    equal "$(find to -maxdepth 1 -type f -links 1 -printf '%f\n' | sort | xargs)" "$1"
}

test_resume_redoes_what_has_changed() {
    beats in/a.csv && named in/t.csv t p && wfdb in/w.hea signal.dat
    ctg-convert -q --out-dir to in
    redoes '' -j 2
    says '3 of 3 inputs were already done'
    beats in/new.csv
    redoes new.csv
    cp -p in/a.csv dated && sed -i 's/^5.0/5.1/' in/a.csv && touch -r dated in/a.csv
    redoes a.csv
    grep -q '^a,5.1' to/a.csv
    printf '\5\0\6\0\7\0\10\0' >in/signal.dat
    redoes w.csv
    rm to/t.d/p.csv
    redoes t.csv
    echo >>to/a.csv
    redoes a.csv
    sed -i '$d' to/.ctg/a.csv.done
    redoes a.csv
    sed -i '1s/ .*/ 0.0.0/' to/.ctg/a.csv.done
    redoes a.csv
    redoes 'a.csv new.csv t.csv w.csv' --to 3
    redoes '' --to 0:03
    redoes 'a.json new.json t.json w.json' --to 3 --format json
    echo broken >in/bad.csv
    for _ in 1 2; do
        refuses bad.csv ctg-convert --out-dir to --resume --to 3 in
    done
}

test_resume_tells_tools_and_summaries_apart() {
    beats in/a.csv 200
    local command
    for command in ctg-fhr 'ctg-fhr --summary' ctg-hrv ctg-fhr; do
        $command --out-dir to --resume -q in
        $command -q in >wanted
        same_file to/a.csv wanted
    done
}

test_a_folder_of_results_is_compared_with_its_cohort() {
    beats in/x/a.csv 200 && beats in/y/a.csv 300
    echo 'Two wards.' >in/README
    ctg-convert -q --out-dir to in
    exits 0 ctg-compare to in
    equal "$(records)" 'x/a y/a pooled'
    says 'passed over in in: 1 in no known format'
    mv to/y/a.csv to/y/a.odd && mv to/x/a.csv to/x/a.odd && beats to/x/a.csv 4
    mv out wanted
    exits 0 ctg-compare --reference-files '*.odd' to in
    same_file out wanted
}

test_a_killed_run_leaves_no_half_file() {
    ctg-convert --to 1 -o a.wav "$testdata/doppler.wav"
    ctg-synth --duration 60 -o long.wav && ctg-convert -q -o long.edf long.wav
    mkfifo b.wav
    ctg-convert --out-dir to a.wav b.wav &
    local tool=$!
    # The pipe holds less than this, so when the write returns the tool is well into the record.
    exec 3>b.wav
    head -c 400000 long.edf >&3
    local begun
    begun=$(find "/proc/$tool/fd" -lname "$(pwd -P)/to/*" -exec stat -L -c %s {} +)
    { kill -KILL $tool && wait $tool; } 2>/dev/null || equal $? 137
    between 1 "$begun" 1e9
    # Outside Linux the unfinished file has a hidden name of its own, and stays.
    if built_with CTG_PORTABLE; then rm to/.ctg-*.tmp; fi
    equal "$(find to -type f | sort | xargs)" 'to/.ctg/a.csv.done to/a.csv'
    rm b.wav && cp a.wav b.wav
    exits 0 ctg-convert --out-dir to --resume a.wav b.wav
    says '1 of 2 inputs'
    same_file to/a.csv to/b.csv
    refuses 'full/a.csv: cannot write: File too large' \
        bash -c 'ulimit -f 4; ctg-convert --out-dir full a.wav'
    equal "$(find full -type f)" ''
}

test_shards_join_to_one_run() {
    local i total
    for i in 1 2 3 4 5; do
        beats "$i/a.csv" $((2 * i))
    done
    ctg-convert ./?/a.csv >wanted
    for total in 2 7; do
        for i in $(seq "$total"); do
            ctg-convert --shard "$i/$total" -o "part$i" ./?/a.csv
        done
        exits 0 awk 'FNR > 1 || NR == 1' part?
        same_file out wanted
    done
    for i in 0/2 3/2 1 1/2x -1/2; do
        refuses 'is not I/N' ctg-convert --shard "$i" 1
    done
}

test_only_large_results_wait_in_a_temporary_file() {
    local i
    for i in $(seq 10 79); do
        echo $'time_s\n1\n'"$i" >"$i.csv"
    done
    ctg-convert ./*.csv >wanted
    TMPDIR=/nonexistent exits 0 ctg-convert -j 2 ./*.csv
    same_file out wanted
    beats 11.csv 30000
    ctg-convert ./*.csv >wanted
    exits 0 ctg-convert -j 3 ./*.csv
    same_file out wanted
    TMPDIR=/nonexistent refuses '11.csv: .*set TMPDIR' ctg-convert -j 2 ./*.csv
    same_file out <(grep -v ^11, wanted)
}

# on_terminal COLUMNS COMMAND: what was sent goes to ./sent, and what stays on the screen to ./out.
on_terminal() {
    python3 - "$@" <<'PYTHON' >out
import os, pty, re, sys
child, terminal = pty.fork()
if child == 0:
    os.environ["TERM"] = "xterm"
    os.execvp("bash", ["bash", "-c", f"stty cols {sys.argv[1]}; {sys.argv[2]}"])
sent = b""
try:
    while block := os.read(terminal, 65536):
        sent += block
except OSError:
    pass
os.wait()
open("sent", "wb").write(sent)
line, column = "", 0
for token in re.findall("\033\\[K|.", sent.decode(), re.S):
    if token == "\n":
        print(line)
        line = ""
    elif token == "\r":
        column = 0
    elif token == "\033[K":
        line = line[:column]
    else:
        line, column = line[:column] + token + line[column + 1:], column + 1
print(line, end="")
PYTHON
}

test_the_bar_leaves_the_screen_as_it_would_be() {
    beats in/a.csv && beats in/c.csv && : >in/b.csv
    exits 2 ctg-convert --index in
    equal "$(cat err)" 'ctg-convert: in/b.csv: is empty'
    mv out table
    sed '2r err' table >screen
    for jobs in 1 2; do
        on_terminal 80 "ctg-convert --index -j $jobs in"
        grep -q 'ctg-convert: \[########----------------\] 1 of 3' sent
        same_file out screen
    done
    on_terminal 20 'ctg-convert --index in >file'
    grep -q $'\rctg-convert: \\[-----\033' sent
    same_file out err
    same_file file table
    on_terminal 80 'ctg-convert --out-dir to in'
    grep -q '2 of 3' sent
    same_file out err
    on_terminal 80 'ctg-convert in | cat; ctg-convert -q in; ctg-convert in/a.csv; TERM=dumb ctg-convert in'
    exits 1 grep $'\033' sent
}

test_the_index_tells_what_headers_do() {
    mkdir in
    wfdb in/w.hea w.dat
    ctg-convert -q -o in/e.edf in/w.hea
    printf '%-80s' 'MRN-17 F 02-MAY-1990 Jane_Roe' | dd of=in/e.edf bs=1 seek=8 conv=notrunc status=none
    beats in/b.csv
    { echo time_s,FHR,TOCO && seq -f '%.2f,140,10' 0 0.25 9.75; } >in/t.csv
    exits 0 ctg-convert --index in
    same_file out <(printf '%s\n' \
        record,path,format,patient_id,start_time,duration_s,signals \
        b,in/b.csv,csv,,,5.000,beats \
        e,in/e.edf,edf,MRN-17,2024-03-09T14:05:00,2.000,ECG \
        't,in/t.csv,csv,,,10.000,FHR|TOCO' \
        w,in/w.hea,wfdb,,2024-03-09T14:05:00,2.000,ECG)
    exits 0 ctg-convert --index --format json in
    mv out index.json
    exits 1 grep Roe index.json
    exits 0 ctg-convert --index --patient-name in/e.edf
    equal "$(cells patient_name)" 'Jane Roe'
    refuses 'whole records' ctg-convert --index --to 1 in
    refuses 'writes CSV or JSON' ctg-convert --index -o index.edf in
}

test_a_source_that_the_tool_takes_over_is_still_a_parameter() {
    { echo time_s,FHR,marker && seq -f '%.2f,140,0' 0 0.25 9.75; } >a.csv
    ctg-movement -q --format json --out-dir to --source marker a.csv
    equal "$(json 'records[0]["parameters"]["source"]' to/a.json)" marker
    refuses 'no accelerometer' ctg-movement --format json --out-dir to --resume --source accel a.csv
}

test_threads_fit_under_a_limit_on_address_space() {
    # A sanitizer reserves terabytes for itself, and so cannot start under any limit.
    if ! (ulimit -v 500000 && ctg-hrv --version) &>/dev/null; then
        built_with CTG_SANITIZE
        return
    fi
    mkdir copies
    for i in {1..32}; do
        cp "$testdata/doppler.wav" "copies/$i.wav"
    done
    # With this size of stack, 16 threads reserve as much as 128 do with the usual one.
    exits 0 bash -c 'ulimit -S -s 65536; ulimit -v 500000; ctg-hrv -q -j 16 copies'
    equal "$(cells sdnn_ms | uniq -c | xargs)" "32 $(ctg-hrv -q copies/1.wav | cells sdnn_ms -)"
}

run_tests
