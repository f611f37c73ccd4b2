#!/usr/bin/env bash
# ctg-compare. The statistics themselves are tested in lib/compare.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# trace SEED [RATE [LATE-S [ROWS]]]: a monitor's export. RATE is an awk expression of x and t.
trace() {
    awk -v seed="$1" -v late="${3:-0}" -v rows="${4:-1200}" 'BEGIN {
        srand(seed)
        print "time_s,FHR,TOCO"
        for (row = 0; row < rows; row++) {
            wander = 0.9 * wander + 8 * (rand() - 0.5)
            x = 140 + int(4 * wander) / 4
            t = row / 4
            printf "%.2f,%s,%d\n", t + late, ('"${2:-x}"'), 20 + row % 50
        }
    }'
}

# row COLUMN...: prints those cells of ./out, column after column.
row() {
    local name
    for name in "$@"; do cells "$name"; done | paste -sd ' '
}

test_two_columns_of_a_table_pair_by_row() {
    printf 'name,a,b_bpm\nx,1,0\ny,2,-1\nz,3,4\nw,,9\n' >t.csv
    exits 0 ctg-compare --reference-column a --test-column b_bpm t.csv
    equal "$(head -n 1 out | cut -d, -f 1-9)" record,n,ccc,ccc_low,ccc_high,pearson_r,bias,loa_low,loa_high
    # sxy = 4/3, and the variances are 2/3 and 14/3.
    equal "$(row n ccc bias sd)" '3 0.421053 -1.000000 2.000000'
    exits 0 bash -c 'cat t.csv | ctg-compare --reference-column a --test-column b_bpm'
    equal "$(row record ccc)" 'stdin 0.421053'
    printf 'a,b\n1e-6,0\n2e-6,-1e-6\n3e-6,4e-6\n' >small.csv
    exits 0 ctg-compare --reference-column a --test-column b small.csv
    equal "$(row ccc)" 0.421053
    near "$(row mae)" 1.666667e-6 1e-11
    refuses "no channel 'c'" ctg-compare --reference-column a --test-column c t.csv
    refuses 'give a reference and a test' ctg-compare t.csv
}

test_a_supplied_trace_is_not_cleaned() {
    trace 1 >a.csv
    trace 1 't < 30 ? 2 * x : t < 60 ? 0 : x' >b.csv
    exits 0 ctg-compare a.csv b.csv
    equal "$(row n test_lost_pct doubled_pct ppa_pct)" '1080 10.000 11.111 80.000'
    exits 0 ctg-compare --test-column toco a.csv b.csv --require 'ccc==1'
    exits 0 ctg-compare --reference-column FHR a.csv b.csv
    equal "$(row n)" 1080
    refuses 'has no values of mhr_bpm' ctg-compare --test-column mhr_bpm a.csv b.csv
}

test_a_supplied_trace_is_neither_rounded_nor_held() {
    trace 1 >a.csv
    trace 1 'x + t / 50' >b.csv
    exits 0 ctg-compare a.csv b.csv
    local ccc
    ccc=$(row ccc)
    trace 1 'x / 1e6' >small-a.csv
    trace 1 '(x + t / 50) / 1e6' >small-b.csv
    exits 0 ctg-compare small-a.csv small-b.csv
    near "$(row ccc)" "$ccc" 2e-6
    awk 'NR == 1 || NR % 4 == 2' a.csv >slow.csv
    exits 0 ctg-compare a.csv slow.csv --require n=300 --require max_error=0
    exits 0 ctg-compare slow.csv a.csv --require n=300 --require max_error=0
}

test_a_recording_is_analysed_as_ctg_fhr_would() {
    sox "$testdata/doppler.wav" clip.wav trim 0 15
    ctg-fhr --method acf clip.wav >acf.csv
    exits 0 ctg-compare --test-method acf acf.csv clip.wav --require max_error=0 --require added_pct=0
    exits 0 ctg-compare --channels 1 "$testdata/doppler.beats.csv" clip.wav
    exits 0 ctg-compare --reference-channels 1 --test-channels 2 "$testdata/twins.wav"
    between -25 "$(row bias)" -5
}

test_nothing_is_shifted_unasked() {
    trace 1 >a.csv
    trace 1 x 12.5 >b.csv
    exits 0 ctg-compare a.csv b.csv
    between -0.5 "$(row ccc)" 0.5
    exits 0 ctg-compare --offset 12.5 --from 100 --to 200 a.csv b.csv
    equal "$(row n ccc)" '400 1.000000'
    exits 0 ctg-compare --align a.csv b.csv
    says_nothing
    near "$(row offset_s)" 12.5 0.02
    equal "$(row n ccc drift_ppm)" '1200 1.000000 0.0'
    trace 2 >other.csv
    exits 0 ctg-compare --align a.csv other.csv
    says 'alignment is weak'
    grep -q 'weak alignment' out
    printf 'time,FHR\n' | tee c.csv >d.csv
    printf '2024-01-01 10:00:0%d,14%d\n' 0 0 1 1 2 2 3 3 4 4 >>c.csv
    printf '2024-01-01 10:00:0%d,14%d\n' 2 2 3 3 4 4 5 5 >>d.csv
    exits 0 ctg-compare c.csv d.csv
    says 'give --offset -2.000'
    exits 0 ctg-compare --offset -2 c.csv d.csv --require max_error=0
}

test_windows_epochs_and_pairs() {
    trace 1 >a.csv
    trace 1 't < 120 ? x : t < 240 ? x + 2 : 0' >b.csv
    exits 0 ctg-compare --window 2:00 a.csv b.csv
    equal "$(row end_s n bias)" '120.000 240.000 300.000 480 480 0 0.000000 2.000000 '
    exits 1 ctg-compare --window 120 --to 240 a.csv b.csv --require 'bias<1'
    says '^ctg-compare: b from 120 s: failed bias<1: bias is 2, too high by 1$'
    exits 0 ctg-compare --epoch 60 a.csv b.csv
    equal "$(row n bias)" '4 1.000000'
    exits 0 ctg-compare --pairs --from 119.75 --to 120.25 a.csv b.csv
    equal "$(row time_s difference)" '119.750000 120.000000 0.000000 2.000000'
    exits 0 ctg-compare --pairs --format json a.csv b.csv
    equal "$(json 'len(records[0]["rows"]), records[0]["summary"]["n"]')" '(960, 960)'
}

test_the_bootstrap_follows_its_seed() {
    trace 1 >a.csv
    trace 1 'x + 3 * sin(t / 2) ^ 9' >b.csv
    ctg-compare a.csv b.csv >first
    exits 0 ctg-compare a.csv b.csv
    same_file out first
    exits 0 ctg-compare --seed 2 a.csv b.csv
    [[ $(<out) != "$(<first)" ]]
}

test_what_is_undefined_is_empty_and_fails_a_gate() {
    trace 1 >a.csv
    trace 1 140 >flat.csv
    trace 1 x 400 >later.csv
    exits 0 ctg-compare a.csv flat.csv
    equal "$(row pearson_r note)" ' the test is constant'
    exits 1 ctg-compare a.csv flat.csv --require 'pearson_r!=0'
    says 'pearson_r is undefined: the test is constant'
    exits 1 ctg-compare flat.csv flat.csv --require 'ccc>=0'
    exits 0 ctg-compare a.csv later.csv
    says 'no overlap'
    equal "$(row n ccc bias)" '0  '
    echo record,time_s,fhr_bpm,quality,status >empty.csv
    exits 1 ctg-compare --align a.csv empty.csv --require 'mae<5'
    exits 1 ctg-compare --align --window 10 --epoch 2 empty.csv a.csv --require 'mae<5'
    refuses 'cannot compare events with the reference, which holds beats' \
        ctg-compare "$testdata/doppler.beats.csv" "$testdata/doppler.events.csv"
    refuses 'holds no beat times' ctg-compare --as beats a.csv a.csv
}

test_a_lost_test_passes_no_gate() {
    trace 1 >a.csv
    trace 1 'x' 0 40 >stub.csv
    exits 1 ctg-compare a.csv stub.csv --require 'ccc>=0.95'
    says 'failed coverage_pct>=50: coverage_pct is 3.3'
    exits 0 ctg-compare a.csv stub.csv --require 'ccc>=0.95' --require 'coverage_pct>3'
    head -n 5 "$testdata/doppler.beats.csv" >few.csv
    exits 1 ctg-compare "$testdata/doppler.beats.csv" few.csv --require 'ppv>=1'
    printf 'reference,test\na.csv,a.csv\na.csv,a.csv\na.csv,stub.csv\n' >pairs.csv
    exits 1 ctg-compare --manifest pairs.csv --require 'pooled:ccc>=0.95'
    says 'stub: failed coverage_pct'
    exits 1 ctg-compare --manifest pairs.csv --window 60 --require 'pooled:ccc>=0.95'
}

test_neither_epochs_nor_a_lost_reference_hide_a_loss() {
    trace 1 >a.csv
    trace 1 't % 30 < 3 ? x : 0' >glimpses.csv
    exits 1 ctg-compare --epoch 30 a.csv glimpses.csv --require 'mae<20'
    says 'coverage_pct is 10, too low by 40, before --epoch'
    exits 1 ctg-compare glimpses.csv a.csv --require 'ccc>=0.95'
    says 'the reference is lost for 90.0%'
    says 'failed added_pct<=50'
    exits 0 ctg-compare glimpses.csv a.csv --require 'ccc>=0.95' --require 'reference_lost_pct<95'
    exits 0 ctg-compare glimpses.csv glimpses.csv --require 'ccc>=0.95'
    head -n 121 a.csv >stub.csv
    exits 0 ctg-compare stub.csv a.csv
    says 'the reference spans only 10.0% of the test'
    exits 0 ctg-compare --align --to 30 stub.csv a.csv
    exits 1 grep spans err
}

test_junit_never_keeps_an_earlier_pass() {
    mkdir full empty && trace 1 >full/a.csv
    exits 0 ctg-compare --junit gates.xml full/a.csv full/a.csv
    refuses 'empty: holds no files' ctg-compare --junit gates.xml full empty
    grep -q 'classname="empty".*<error message="holds no files' gates.xml
    refuses 'empty: holds no files' ctg-compare --junit full/a.csv empty full
    refuses 'applies to no row' ctg-compare --junit gates.xml --require 'b:n>0' full/a.csv full/a.csv
    grep -q '<error message=.*applies to no row' gates.xml
}

test_bad_gates_are_trouble() {
    trace 1 >a.csv
    refuses "no column of numbers is called 'cc'" ctg-compare a.csv a.csv --require 'cc>1'
    refuses "values has no column 'f1'" ctg-compare a.csv a.csv --require 'f1>0'
    refuses "'ccc' is no gate" ctg-compare a.csv a.csv --require ccc
    refuses 'is no gate' ctg-compare a.csv a.csv --require 'ccc>0,9'
    refuses 'is no gate' ctg-compare a.csv a.csv --require 'ccc!=nan'
    refuses 'applies to no row' ctg-compare a.csv a.csv --require 'poled:ccc>0'
}

test_beats() {
    printf 'time_s\n1\n1.5\n2\n2.5\n3\n' >a.csv
    printf 'time_s\n1.01\n1.53\n2.2\n3.05\n' >b.csv
    exits 0 ctg-compare a.csv b.csv
    equal "$(row matched sensitivity ppv f1 timing_mae_ms interval_mae_ms)" \
        '3 0.600000 0.750000 0.666667 30.000 20.000'
    refuses 'in milliseconds.*for 0.05 s, give 50' ctg-compare --tolerance 0.05 a.csv b.csv
    exits 0 ctg-compare --tolerance 20 a.csv b.csv
    equal "$(row matched)" 1
    exits 0 ctg-compare --as beats --align --tolerance 20 --require 'f1>0.95' \
        "$testdata/doppler.beats.csv" "$testdata/doppler.wav"
    between 0 "$(row offset_s)" 0.2
}

test_events() {
    printf '%s\n' kind,start_s,end_s,type dip,10,40,late dip,100,130,late kick,50,50, >a.csv
    printf '%s\n' kind,start_s,end_s,type dip,12,20,early dip,25,45,late dip,127,150,late \
        kick,50.04,50.04, rise,0,9, >b.csv
    exits 0 ctg-compare a.csv b.csv
    equal "$(row kind matched extra)" 'dip kick rise 2 1 0 1 0 1'
    exits 0 ctg-compare a.csv b.csv --require 'dip:f1>=0.8' --require 'dip:same_type_pct==50'
    exits 1 ctg-compare a.csv b.csv --require 'sensitivity>0'
    says 'b rise: .* the reference has none'
    refuses "neither side has any 'kik'" ctg-compare --kinds dip,kik a.csv b.csv --require 'f1>0.5'
    exits 1 ctg-compare --overlap 20 a.csv b.csv --require 'kick:f1==1' --require 'dip:extra<9'
    says 'b dip: failed sensitivity>=0.5'
    exits 0 ctg-compare --kinds dip --overlap 5 a.csv b.csv
    equal "$(row kind matched)" 'dip 1'
    printf 'reference,test\na.csv,b.csv\nb.csv,a.csv\n' >pairs.csv
    exits 0 ctg-compare --manifest pairs.csv --require 'pooled:dip:matched==4'
    exits 0 ctg-compare --manifest pairs.csv --summary
    equal "$(row matched)" '3 3 6'
    refuses 'too few to align' ctg-compare --align a.csv b.csv
}

test_events_are_found_on_the_way() {
    trace 1 'x - 45 * exp(-((t - 500) / 25) ^ 2)' 0 4000 >a.csv
    printf 'kind,start_s,end_s\ndeceleration,470,530\n' >truth.csv
    refuses 'give --as events' ctg-compare truth.csv a.csv
    exits 0 ctg-compare --kinds deceleration truth.csv a.csv --require f1=1
    refuses 'has no annotations' ctg-compare --test-annotations truth.csv a.csv
}

study() {
    local i
    mkdir reference test
    for i in 1 2 3 4; do
        trace $i x 0 200 >reference/$i.csv
        trace $i "x + $i" 0 200 >test/$i.csv
    done
}

test_folders_and_tables_are_matched_by_name() {
    study
    exits 0 ctg-compare reference test/
    equal "$(row record records)" '1 2 3 4 pooled     4'
    # Between records the differences have a variance of 5/3, and within them none.
    equal "$(row bias sd | cut -d ' ' -f 5,10)" '2.500000 1.290994'
    mv out folders
    exits 0 ctg-compare -j 3 reference test
    same_file out folders
    ctg-fhr reference/*.csv >references.csv
    ctg-fhr test/{4,3,2,1}.csv >tests.csv
    exits 0 ctg-compare references.csv test
    same_file out folders
    exits 0 ctg-compare references.csv tests.csv
    same_file out folders
    refuses 'is an input' ctg-compare reference test -o test/1.csv
    refuses 'is an input' ctg-compare reference test --junit test/1.csv
}

test_what_cannot_be_paired_is_reported_and_the_rest_done() {
    study
    mv test/1.csv test/9.csv
    : >test/2.csv
    exits 2 ctg-compare reference test --junit gates.xml --require 'bias<3.75'
    says "reference/1.csv: record '1' has no test in test"
    says "test/9.csv: record '9' has no reference"
    says 'test/2.csv: is empty'
    equal "$(row record)" '3 4 pooled'
    grep -q 'lack 3 of 5 records' out
    grep -q '<testsuite .* tests="6" failures="1" errors="3"' gates.xml
}

test_companion_files() {
    mkdir both
    cp "$testdata"/doppler.{wav,beats.csv,events.csv} both
    exits 0 ctg-compare both both
    says '\*.beats.csv is taken for the reference'
    says '\*.wav is taken for the test'
    between 0.01 "$(cells mae | head -n 1)" 5
    exits 0 ctg-compare --as events both both
    says 'events.csv: warning: is its own reference'
    cp both/doppler.beats.csv both/doppler.txt
    refuses 'or doppler.txt may be the reference; choose with --reference-files' ctg-compare both both
    exits 0 ctg-compare --reference-files '*.txt' --test-files '*.beats.csv' both --require 'f1==1'
    refuses 'holds no files like x' ctg-compare --test-files x both both
    rm both/doppler.{txt,*.csv}
    refuses 'doppler.wav: is its own reference' ctg-compare both both/. --require 'ccc>0.9'
}

test_a_manifest() {
    mkdir folder
    trace 1 >folder/a.csv
    trace 1 x 2.5 >'folder/b;c.csv'
    printf '\xef\xbb\xbfTest;reference;offset_s;record;test_column\r\n' >folder/pairs.csv
    printf '"b;c.csv";a.csv;2,5;<b>\r\n\r\na.csv;a.csv;;;toco\r\n' >>folder/pairs.csv
    exits 0 ctg-compare --manifest folder/pairs.csv --require 'max_error==0' --junit gates.xml
    equal "$(row record)" '<b> a pooled'
    equal "$(python3 -c 'import xml.etree.ElementTree as tree
print(*(case.get("classname") for case in tree.parse("gates.xml").iter("testcase")))')" '<b> a pooled'
    echo 'a.csv,b.csv' >bad.csv
    refuses 'bad.csv:1: a manifest starts with a header' ctg-compare --manifest bad.csv
    printf 'reference,test\na.csv\n' >bad.csv
    refuses 'bad.csv:2: names no test file' ctg-compare --manifest bad.csv
    printf 'reference,test,offset_s\na,b,soon\n' >bad.csv
    refuses "bad.csv:2: offset_s is 'soon'" ctg-compare --manifest bad.csv
}

run_tests
