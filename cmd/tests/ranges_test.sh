#!/usr/bin/env bash
# --last and --spans choose the times that --from and --to would, and --fill bridges gaps.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# padded SECONDS: a monitor's table whose rate ends then, on 2 s that are impossible, and whose toco
# goes on for a minute.
padded() {
    awk -v end="$1" 'BEGIN {
        print "time_s,fhr,toco,marker"
        for (t = 0; t < end + 60; t += 0.25)
            printf "%.2f,%.2f,%d,%d\n", t, (t >= end ? 0 : t >= end - 2 ? 40 : 140 + 5 * sin(t / 7)), 10 + t % 9, t % 50 == 0
    }'
}

# chooses 'OPTION...' 'OPTION...' COMMAND...: both sets of options give the same output.
chooses() {
    local ours theirs
    read -ra ours <<<"$1"
    read -ra theirs <<<"$2"
    "${@:3}" -q "${theirs[@]}" >wanted
    exits 0 "${@:3}" -q "${ours[@]}"
    same_file out wanted
    between 2 "$(wc -l <out)" 1e9
}

test_last_ends_at_the_last_rate_in_every_tool() {
    local tool
    padded 400 >a.csv
    ctg-fhr -q a.csv >trace.csv
    grep -q '^a,399.75,,.*,artefact,40.00' trace.csv
    for tool in ctg-fhr ctg-hrv ctg-features ctg-convert; do
        chooses '--last 5:00' '--from 100 --to 400' $tool a.csv
        chooses '--last 5:00' '--from 100 --to 400' $tool trace.csv
    done
    for tool in ctg-events ctg-arrhythmia ctg-movement; do
        chooses '--last 5:00' '--from 100 --to 400' $tool --summary a.csv
    done
    chooses '--last 5:00' '--from 100 --to 400' ctg-convert --channels toco a.csv
    chooses '--last 5:00' '--from 100 --to 400' ctg-convert --channels toco trace.csv
    chooses '--last 60 --to 200' '--from 140 --to 200' ctg-fhr a.csv
    exits 0 ctg-report --last 5:00 -o a.html a.csv
    grep -q '0:01:40 to 0:06:40' a.html
}

test_last_of_a_recording_and_of_beats() {
    sox "$testdata/doppler.wav" clip.wav trim 0 15 pad 0 10
    exits 0 ctg-fhr --last 8 clip.wav
    near "$(cells time_s | tail -n 1)" 15 1.5
    equal "$(wc -l <out)" 33
    printf '%s\n' time_s 1 1.5 2 2.5 3 >beats.csv
    exits 0 ctg-fhr --beats --last 1.5 beats.csv
    equal "$(cells time_s | xargs)" '2.000000 2.500000 3.000000'
}

test_last_follows_each_record_through_a_pipe() {
    padded 100 >a.csv
    padded 200 >b.csv
    ctg-fhr -q a.csv b.csv >both.csv
    exits 0 ctg-hrv --last 150 < <(gzip <both.csv)
    equal "$(cut -d, -f1-3 out | tail -n +2 | xargs)" 'a,0.000,100.000 b,50.000,200.000'
    says '--last asks for 150 s, and there are only 100 s'
}

test_last_without_a_rate() {
    padded 0 >empty.csv
    exits 0 ctg-fhr --summary --last 20 empty.csv
    says 'holds no fetal rate'
    equal "$(cells duration_s) $(cells lost_pct)" '20.00 100.00'
    printf 'kind,start_s,end_s,type\nnote,1,2,\n' >events.csv
    refuses 'events.csv: --last cannot find the end of the fetal rate' ctg-convert --last 20 events.csv
    refuses '--live goes with neither' ctg-fhr --live --last 20 empty.csv
    refuses 'lists whole records' ctg-convert --index --last 20 empty.csv
}

test_spans_give_each_record_its_time() {
    padded 300 | tee a.csv b.csv >c.csv
    printf '%s\n' 'ph,record,start_s,end_s' '7.1,b,1:00,' '7.2,a,10,70.5' '7.3,other,,5' >spans.csv
    exits 0 ctg-hrv --spans spans.csv -j 2 a.csv b.csv
    equal "$(cut -d, -f1-3 out | tail -n +2 | xargs)" 'a,10.000,70.500 b,60.000,360.000'
    chooses '--spans spans.csv --from 20' '--from 20 --to 70.5' ctg-fhr a.csv
    chooses '--spans spans.csv --last 30' '--from 270 --to 300' ctg-fhr b.csv
    refuses "c.csv: spans.csv has no span for record 'c'" ctg-hrv --spans spans.csv c.csv a.csv
    equal "$(cells record)" a
    refuses 'lies outside --from and --to' ctg-hrv --spans spans.csv --from 80 a.csv
    refuses 'is an input' ctg-hrv --spans spans.csv -o spans.csv a.csv
    printf 'record;end (min)\na;1,5\n' >minutes.csv
    chooses '--spans minutes.csv' '--to 90' ctg-fhr a.csv
}

test_a_comparison_goes_by_its_reference() {
    mkdir reference test
    padded 200 >reference/a.csv
    padded 300 | tee reference/b.csv test/a.csv >test/b.csv
    chooses '--last 60' '--from 140 --to 200' ctg-compare --offset 5 reference/a.csv test/a.csv
    printf '%s\n' record,start_s,end_s a,140,200 b,240,300 >spans.csv
    chooses '--last 60' '--spans spans.csv' ctg-compare --pairs reference test
    equal "$(cells time_s | sed -n '1p;241p' | xargs printf '%g ')" '140 240 '
    ctg-fhr -q --no-clean reference >references.csv
    ctg-fhr -q --no-clean test >tests.csv
    ctg-compare --pairs --last 60 - tests.csv <references.csv >piped.csv
    same_file out piped.csv
    exits 0 ctg-compare --spans spans.csv --pairs reference tests.csv
    same_file out piped.csv
    refuses 'cannot match a folder' ctg-compare --last 60 reference tests.csv
    printf '%s\n' time_s 1 1.5 2 2.5 3 >beats.csv
    exits 0 ctg-compare --last 1.5 beats.csv beats.csv
    equal "$(cells n_reference) $(cells n_test)" '3 3'
    exits 0 ctg-report --compare --last 60 -o pair.html reference/a.csv test/a.csv
    grep -q '0:02:20 to 0:03:20' pair.html
}

test_bad_spans_are_named() {
    local rows message
    padded 10 >a.csv
    while IFS='|' read -r rows message; do
        tr ' ' '\n' <<<"$rows" >spans.csv
        refuses "$message" ctg-fhr --spans spans.csv a.csv
    done <<'END'
record,start_s,end_s a,5,5|spans.csv:2: the span of 'a' must end after
record,start_s,end_s a,1,2 b,1,2 a,3,4|spans.csv:4: record 'a' already has a span, on line 2
record,start_s,end_s a,soon,2|spans.csv:2: start_s is 'soon'
record,start_s,end_s a,NA,2|spans.csv:2: start_s is 'NA'
record,start_s,end_s a,-1,2|spans.csv:2: start_s is '-1'
record,start_s,end_s ,1,2|spans.csv:2: names no record
record,start_s,from a,1,2|give the same
record,ph a,7|starts with a header
record,start_s,stop_s a,1,2|column 'stop_s'
record,start_s,end_s|lists no spans|holds no|has no
END
}

test_fill_bridges_short_gaps_and_marks_them() {
    printf '%s\n' time_s,fhr_bpm,status,raw_bpm 0,,lost, 0.25,140,ok, 0.5,,lost, 0.75,,artefact,70 1,143,ok, \
        1.25,,lost, 1.5,,lost, 1.75,,lost, 2,150,ok, 2.25,,lost, >trace.csv
    exits 0 ctg-fhr --fill 0.5 trace.csv
    equal "$(cells fhr_bpm | paste -sd,)" ',140.00,141.00,142.00,143.00,,,,150.00,'
    equal "$(cells filled | xargs)" '0 0 1 1 0 0 0 0 0 0'
    equal "$(cells status | sed -n 3,4p | xargs)" 'lost artefact'
    mv out filled.csv
    ctg-fhr trace.csv >plain.csv
    exits 0 ctg-fhr filled.csv
    same_file out plain.csv
    refuses 'leave out --beats' ctg-fhr --fill 1 --beats trace.csv
}

run_tests
