#!/usr/bin/env bash
# WFDB records and annotations as input. Each file is made here, byte by byte.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# words NUMBER...: prints each as 16 bits, the low byte first.
words() {
    local word escaped
    for word; do
        printf -v escaped '\\x%02x\\x%02x' $((word & 255)) $((word >> 8 & 255))
        printf %b "$escaped"
    done
}

# header NAME LINE...
header() {
    printf '%s\n' "${@:2}" >"$1.hea"
}

# reads NAME VALUES: the column of ./out with this name has these values, with commas between.
reads() {
    equal "$(cells "$1" | awk '{ print $0 == "" || /[^-0-9.]/ ? $0 : $0 + 0 }' | paste -sd,)" "$2"
}

# Annotation codes, in place above the ten bits that count ticks.
N=$((1 << 10)) V=$((5 << 10)) NOISE=$((14 << 10)) NOTE=$((22 << 10)) RHYTHM=$((28 << 10))
SKIP=$((59 << 10)) UNREADABLE=$((61 << 10 | 1023)) TEXT=$((63 << 10))

text() {
    words $((TEXT + ${#1}))
    printf %s "$1"
    if ((${#1} % 2)); then printf '\0'; fi
}

two_signals() {
    header r 'r 2 10 3' 'r.dat 16 1 16 0 1 6 0 A' 'r.dat 16 1 16 0 10 60 0 B'
    words 1 10 2 20 3 30 >r.dat
}

test_a_record_opens_by_any_of_its_names() {
    two_signals
    exits 0 ctg-convert r.hea
    says_nothing
    reads time_s 0,0.1,0.2
    reads 'B (mV)' 10,20,30
    mv out expected
    for name in r r.dat "$PWD/r"; do
        exits 0 ctg-convert "$name"
        same_file out expected
    done
    mv r.hea other.hea
    exits 0 ctg-convert r.dat
    same_file out expected
    cp other.hea third.hea
    refuses 'named by 2 WFDB headers' ctg-convert r.dat
    refuses 'cannot come through a pipe' ctg-convert <other.hea
    mv other.hea r.hea
    gzip r.hea r.dat
    exits 0 ctg-convert r.dat.gz
    same_file out expected
}

test_gain_baseline_unit_and_label() {
    header r 'r 3 10 1' 'r.dat 16 5948.85(1)/l/min 16 0 0 0 0 Air flow, left ' \
        'r.dat 16 12.84(-1605)/mmHg 12 0 -943 -943 0 ABP' 'r.dat 16 200 11 1024'
    words 1 -943 1124 >r.dat
    exits 0 ctg-convert --format json r
    equal "$(json 'records[0]["rows"][0]["Air flow, left (l/min)"]')" 0
    exits 0 ctg-convert --channels 2,3 r
    near "$(cells 'ABP (mmHg)')" 51.558 0.0005
    reads 'signal3 (mV)' 0.5
}

test_defaults_are_not_silent() {
    printf '# comment\r\nr 1\r\n\r\nr.dat 16\r\n' >r.hea
    words 100 200 >r.dat
    exits 0 ctg-convert r
    says '250 Hz'
    says 'signal1 has no gain'
    reads signal1 0.5,1
    exits 0 ctg-convert --rate 2 r
    reads time_s 0,0.5
}

test_a_date_the_wrong_way_round_is_read() {
    words 1 2 >r.dat
    header r 'r 1 2 2 08:26:04 2014-05-08' 'r.dat 16 1'
    exits 0 ctg-convert r
    says 'date 2014-05-08 is not DD/MM/YYYY'
    reads 'signal1 (mV)' 1,2
}

test_format_8_accumulates_for_each_signal() {
    header r 'r 2 10 3' 'r.dat 8 1 12 0 1000 3131 0 A' 'r.dat 8 1 12 0 -5 -142 0 B'
    printf '\x00\x00\x7f\x01\x85\x7f' >r.dat
    exits 0 ctg-convert r
    reads 'A (mV)' 1000,1127,1004
    reads 'B (mV)' -5,-4,123
    says 'B fails its checksum in r.dat'
    equal "$(wc -l <err)" 1
}

test_format_212_keeps_an_odd_last_sample() {
    header r 'r 1 10' 'r.dat 212 1'
    printf '\x01\xf0\xfe\xff\x07' >r.dat
    exits 0 ctg-convert r
    reads 'signal1 (mV)' 1,-2,2047
}

test_the_lowest_value_is_missing() {
    header r 'r 1 10 3' 'r.dat 16 1'
    words 5 -32768 -32767 >r.dat
    exits 0 ctg-convert r
    reads 'signal1 (mV)' 5,,-32767
}

test_skew_offset_rates_and_files() {
    mkdir more
    header r 'r 3 10 3' 'r.dat 16x2+2 1 16 0 0 21 0 A' 'r.dat 16:1+2 1 16 0 0 60 0 B' \
        'more/c.bin 80 1 8 0 0 0 0 C'
    words 999 1 2 10 3 4 20 5 6 30 >r.dat
    printf '\x81\x82\x83' >more/c.bin
    exits 0 ctg-convert --channels A r
    says_nothing
    reads time_s 0,0.05,0.1,0.15,0.2,0.25
    reads 'A (mV)' 1,2,3,4,5,6
    exits 0 ctg-convert --channels B,C r
    reads 'B (mV)' 20,30,
    reads 'C (mV)' 1,2,3
}

test_lengths_that_disagree() {
    header r 'r 2 10 9000000000000' 'r.dat 16 1' 'b.dat 16 1'
    words 1 2 3 >r.dat
    words 7 >b.dat
    exits 0 ctg-convert r
    says 'r.dat is cut short: the header promises 9000000000000 frames, and the 3 present'
    reads 'signal2 (mV)' 7,,
    header r 'r 1 10 2' 'r.dat 16 1'
    head -c 8000 /dev/zero >>r.dat
    exits 0 ctg-convert r
    says 'holds 4003 frames, and only the 2'
    : >r.dat
    refuses 'hold no samples' ctg-convert r
}

test_fixed_segments_keep_time_across_gaps() {
    two_signals
    header s 's 2 10 2' 's.dat 16 2 16 0 0 0 0 A' 's.dat 16 2 16 0 0 0 0 B'
    words 8 80 >s.dat
    header m 'm/4 2 10 9' '~ 1' 'r 3' 's 2' 'r 3'
    exits 0 ctg-convert m
    says 's.dat is cut short'
    reads 'A (mV)' ,1,2,3,4,,1,2,3
}

test_variable_segments_are_matched_by_label() {
    two_signals
    header layout 'layout 2 10 0' '~ 0 1 16 0 0 0 0 B' '~ 0 1 16 0 0 0 0 A'
    header s 's 1 10 1' 's.dat 16 1 16 0 0 0 0 A'
    header t 't 1 10 1' 's.dat 16 1/uV 16 0 0 0 0 A'
    words 9 >s.dat
    header m 'm/5 2 10 7' 'layout 0' 'r 3' '~ 2' 's 1' 't 1'
    exits 0 ctg-convert m
    says 'A changes its rate or unit'
    reads 'A (mV)' 1,2,3,,,9,
    reads 'B (mV)' 10,20,30,,,,
}

test_bad_segments() {
    two_signals
    header m 'm/1 2 10' 'm 3'
    refuses 'm.hea: is a segment, and may not have segments' ctg-convert m
    header m 'm/1 2 20' 'r 3'
    refuses 'r.hea: has a rate of 10 Hz in a record of 20 Hz' ctg-convert m
    header m 'm/2 2 10' 'r 3' 'gone 3'
    refuses 'gone.hea: .*not found' ctg-convert m
    header m 'm/2 2 10' 'r 3' '~ 900000000000'
    refuses 'past the limit of 8640000 s' ctg-convert m
    header r 'r 1 1000000 3' 'r.dat 16 1'
    header m 'm/2 1 1000000' 'r 3' '~ 900000000000'
    refuses 'has gaps of 900000000000 samples' ctg-convert m
}

test_bad_headers_name_the_place() {
    words 1 2 >r.dat
    refuses 'has no WFDB header' ctg-convert r.dat
    header r 'r 1 10' '# comment' 'r.dat 16 12,5/mV'
    refuses "r.hea:3: the gain '12,5' is not a number" ctg-convert r.hea
    refuses "r.dat: r.hea:3: the gain" ctg-convert r.dat
    header r 'r 2 10' 'r.dat 16'
    refuses 'promises 2 signals and describes 1' ctg-convert r
    header r 'r 2 10' 'r.dat 16' 'r.dat 212'
    refuses 'disagree on how this file is laid out' ctg-convert r
    header r 'r 99999 10'
    refuses 'from 0 to 1024' ctg-convert r
    header r 'r 1 0' 'r.dat 16'
    refuses 'rate of 0 Hz' ctg-convert r
    header r 'r 1 10' 'r.dat 17'
    refuses 'format 17' ctg-convert r
    header r 'r 1 10' 'r.dat 516'
    refuses 'is not FLAC' ctg-convert r
    header r 'r 0 10'
    refuses 'describes no signals' ctg-convert r
}

test_a_header_stays_in_its_folder() {
    mkdir in inside
    two_signals
    cp r.dat inside
    ln -s ../inside/r.dat in/link.dat
    ln -s .. in/up
    mkfifo in/pipe.dat
    local name
    for name in ../r.dat "$PWD/r.dat" link.dat up/r.dat; do
        header in/x 'x 1 10' "$name 16 1"
        refuses 'folder' ctg-convert in/x
    done
    header in/x 'x 1 10' 'pipe.dat 16 1'
    refuses 'not a regular file' timeout 10 ctg-convert in/x
    header in/x 'x/1 2 10' '../r 3'
    refuses 'own folder' ctg-convert in/x
    # A link to a header leads to that header's own files.
    ln -s ../r.hea in/r.hea
    exits 0 ctg-convert in/r
    reads 'A (mV)' 1,2,3
}

test_the_output_never_replaces_part_of_the_record() {
    two_signals
    cat r.hea r.dat >before
    refuses 'overwrite' ctg-convert --format csv -o r.dat r.hea
    refuses 'overwrite' ctg-convert --format csv -o r.hea r.dat
    cat r.hea r.dat >after
    same_file before after
}

test_annotations_find_their_clock() {
    words $((N + 100)) $((V + 50)) 0 >r.atr
    refuses 'or give --rate' ctg-convert r.atr
    exits 0 ctg-convert --rate 200 r.atr
    reads time_s 0.5,0.75
    reads rr_ms ,250
    reads label N,V
    header r 'r 0 100'
    cp r.atr r.mine
    exits 0 ctg-convert --rate 200 r.mine
    says '--rate is not used'
    reads time_s 1,1.5

    {
        printf '%-168s%-16s%-52s%-8s%-8s%-4s' 0 08.05.1408.26.04 512 1 1 1
        printf '%-96s%-8s%-8s%-8s%-8s%-88s%-40s' ECG uV -1 1 -1 1 50
        words {1..50}
    } >e.edf
    cp r.atr e.edf.qrs
    exits 0 ctg-convert e.edf.qrs
    reads time_s 2,3
}

test_a_clock_of_its_own_and_a_skip_of_minus_one() {
    header r 'r 0 125'
    {
        words "$NOTE"
        text '## time resolution: 500'
        words "$SKIP" -1 -1 1 "$SKIP" 0 1062 "$N" "$SKIP" 1 0 "$N" 0
    } >r.gqrsh
    exits 0 ctg-convert r.gqrsh
    says_nothing
    reads time_s 2.124,133.196
    exits 0 ctg-convert <r.gqrsh
    reads time_s 2.124,133.196
}

test_no_interval_touches_an_unreadable_span() {
    local beat=$((N + 40))
    words "$beat" "$NOISE" "$beat" $((NOISE + 10)) "$UNREADABLE" "$beat" $((NOISE + 10)) "$beat" \
        "$beat" "$NOISE" "$UNREADABLE" "$beat" "$beat" 0 >r.atr
    exits 0 ctg-convert --rate 100 r.atr
    reads rr_ms ,400,,,400,,400
    exits 0 ctg-convert --rate 100 --kind events r.atr
    equal "$(grep unreadable out | cut -d, -f3,4 | awk -F, '{ print $1 + 0, $2 + 0 }' | paste -sd,)" \
        '0.9 1.4,2.2 2.2'
}

test_other_annotations_are_events() {
    {
        words "$NOTE"
        text '## annotation type definitions'
        words "$NOTE"
        text '42 k kick'
        words "$NOTE"
        text '## end of definitions'
        words $((RHYTHM + 10))
        text '(AFIB'
        words $((42 << 10 | 10)) $((43 << 10 | 10)) 0
    } >r.atr
    exits 0 ctg-convert --rate 10 r.atr
    reads start_s 1,2,3
    reads type '(AFIB,k,[43]'
}

test_beats_rise_strictly_in_time() {
    words $((N + 30)) "$V" "$SKIP" -1 -20 "$N" "$SKIP" -1 -20 "$N" 0 >r.atr
    exits 0 ctg-convert --rate 10 r.atr
    reads time_s 1,3
    says 'not in order'
    says 'same time as another were left out: 1'
    says "before the record's start were left out: 1"
}

test_damaged_annotations() {
    words $((N + 10)) $((N + 10)) "$SKIP" 0 >r.atr
    exits 0 ctg-convert --rate 10 r.atr
    says 'may be cut short'
    reads time_s 1,2
    words $((N + 10)) 0 $((N + 10)) 0 >r.atr
    exits 0 ctg-convert --rate 10 r.atr
    says 'data follows the end mark at byte 2'
    words $((N + 10)) $((55 << 10)) 0 >r.atr
    refuses 'byte 2 has the undefined code 55' ctg-convert --rate 10 r.atr
    words "$SKIP" 32767 0 "$N" 0 >r.atr
    refuses 'past the limit' ctg-convert --rate 10 r.atr
    printf '100\n200\n' >r.atr
    refuses 'is text' ctg-convert --rate 10 --input-format annotations r.atr
}

run_tests
