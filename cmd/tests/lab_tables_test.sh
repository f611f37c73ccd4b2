#!/usr/bin/env bash
# Tables as laboratories keep them: subjects, beats, events by hand, and other programs' exports.
# Where a message gives advice, the test follows it.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# table FILE LINE...: writes the lines, with their backslash escapes.
table() {
    printf '%b\n' "${@:2}" >"$1"
}

# made HEADER COUNT ARGUMENTS: a header, and a row of awk's printf for each i from 0.
made() {
    [[ -z $1 ]] || printf '%b\n' "$1"
    awk -v count="$2" "BEGIN { for (i = 0; i < count; i++) { printf $3; print \"\" } }"
}

# row COLUMN...: prints those cells of ./out, column after column.
row() {
    local name
    for name in "$@"; do cells "$name"; done | paste -sd ' '
}

# advised OPTION: the value that the last message gives for an option.
advised() {
    sed -nE "s/.*give $1 ('([^']*)'|([^ ]+))\$/\\2\\3/p" err | head -n 1
}

two_subjects() {
    made "$1" 400 "\"$2\", i < 200 ? \"${3:-A}\" : \"${4:-B}\", (i < 200 ? 400 : 460) + i % 2 * 4"
}

test_a_column_of_subjects_parts_the_table() {
    for name in subject id patient_id Participant 'Subject No.' PatientID animal mother_id; do
        two_subjects "$name,rr_ms" %s,%d | exits 0 ctg-hrv
        equal "$(row record sdnn_ms)" 'A B 2.005 2.005'
    done
    two_subjects ID,rr_ms %s,%d 7 3 | exits 0 ctg-hrv
    equal "$(row record mean_nn_ms)" '7 3 402.000 462.000'
    two_subjects subject,rr_ms %s,%d | exits 0 ctg-hrv --record-column none
    equal "$(row record n_intervals)" 'stdin 400'
    two_subjects subject,rr_ms %s,%d | refuses "no column 'x'" ctg-hrv --record-column x
    made patient,time,FHR 80 '"p%d,%g,%d", i / 40, i % 40 / 4, i < 40 ? 120 : 150' |
        exits 0 ctg-fhr --summary
    equal "$(row record mean_bpm)" 'p0 p1 120.00 150.00'
    made FHR,subject 80 '"%d,p%d", i < 40 ? 120 : 150, i / 40' | exits 0 ctg-fhr --summary --rate 4
    equal "$(row record mean_bpm)" 'p0 p1 120.00 150.00'
}

test_subjects_may_be_mixed_or_named_once() {
    made time,subject,FHR 80 '"%g,p%d,%d", int(i / 2) / 4, i % 2, i % 2 ? 150 : 120' |
        exits 0 ctg-fhr --summary
    equal "$(row record mean_bpm)" 'p0 p1 120.00 150.00'
    table merged.csv subject,rr A,400 ,404 '' B,460 ,464 Mean,432
    exits 0 ctg-hrv merged.csv
    equal "$(row record mean_nn_ms lost_pct)" 'A B 402.000 462.000 0.00 0.00'
    says 'line 7 sums up other rows'
    made id,rr 50 '"%d,%d", i + 1, 400' | exits 0 ctg-hrv
    equal "$(row record n_intervals)" 'stdin 50'
}

test_names_that_are_nearly_alike_are_warned_of() {
    for name in ANNÉ 'Anné.' 'Anne\xcc\x81'; do
        table typed.csv '```' subject,rr Anné,400 '' Anné,404 "$name,402" '```'
        exits 0 ctg-hrv typed.csv
        says 'is spelt nearly as an earlier one'
        equal "$(row n_intervals lost_pct)" '2 1 0.00 0.00'
    done
}

test_a_column_that_may_name_subjects_is_warned_of() {
    two_subjects 'Maus Nr,rr_ms' %s,%d >text.csv
    two_subjects 'Tier,rr_ms' %s,%d 1 2 >numbers.csv
    made subject,visit,rr_ms 400 '"A,v%d,%d", i / 200, (i < 200 ? 400 : 460) + i % 2 * 4' >visits.csv
    for file in text.csv numbers.csv visits.csv; do
        exits 0 ctg-hrv "$file"
        exits 0 ctg-hrv --record-column "$(advised --record-column)" "$file"
        equal "$(row sdnn_ms)" '2.005 2.005'
    done
    equal "$(row record)" 'A_v0 A_v1'
    made bed,time,FHR 80 '"%d,%g,140", i / 40, i % 40 / 4' >beds.csv
    refuses ':42: time goes back.*--record-column' ctg-fhr beds.csv
    exits 0 ctg-fhr --summary --record-column bed beds.csv
    equal "$(row record)" '0 1'
}

test_a_column_of_times_is_known_by_its_words_or_its_values() {
    local gap='(i < 200 ? i : i + 200) / 2'
    for name in 'Phone timestamp' logged; do
        made "$name;RR-interval [ms]" 400 \
            "\"2024-05-01T10:%02d:%06.3f;500\", $gap / 60, $gap % 60" | exits 0 ctg-hrv
        equal "$(row end_s lost_pct)" '299.500 33.33'
    done
    for header in 'Recording time (ms),NN_intervals' 'wann,rr' 'time,fetal_RR'; do
        made "$header" 400 "\"%d,500\", 1000 * $gap" | exits 0 ctg-hrv
        equal "$(row end_s lost_pct)" '299.500 33.33'
    done
    table two.csv time_s,timestamp,rr 0.4,9.4,400 0.8,9.8,400
    exits 0 ctg-fhr --beats two.csv
    says "times in column 'timestamp' are not used"
    exits 0 ctg-fhr --beats --columns -,time,rr two.csv
    equal "$(row time_s)" '9.400000 9.800000'
}

# stamped EXPRESSION: intervals of 400 and 440 ms, with 20 s left out. A beat at t has that time.
stamped() {
    awk "BEGIN { print \"timestamp,rr\"; for (i = 0; i < 300; i++) { rr = 400 + i % 2 * 40
        t += rr / 1000; if (t < 50 || t >= 70) printf \"%.3f,%d\\n\", 1700000000 + ($1), rr } }"
}

test_intervals_place_the_beats_under_a_slow_clock() {
    for stamp in 'int(t)' 'int(t) + 1 + t % 1 / 100' '5 * int(t / 5)'; do
        stamped "$stamp" >stamped.csv
        exits 0 ctg-hrv stamped.csv
        equal "$(row n_intervals rmssd_ms)" "$(($(wc -l <stamped.csv) - 1)) 40.000"
        near "$(row lost_pct)" 15.9 1
    done
    stamped t | sed 9p >repeat.csv
    refuses ':10: .*remove repeats' ctg-hrv repeat.csv
    sed 10d repeat.csv | exits 0 ctg-hrv
    table days.csv time,rr 45433.5,500 45433.5,500 45433.5000115741,500
    refuses "name the column 'date'" ctg-hrv days.csv
    exits 0 ctg-fhr --beats --columns date,rr days.csv
    equal "$(row time_s)" '0.000000 0.500000 1.000000'
    stamped 'int(t / 3)' >crowded.csv
    refuses 'add up to more than its times span.*--columns' ctg-hrv crowded.csv
    exits 0 ctg-hrv --columns -,rr crowded.csv
    equal "$(row n_intervals)" "$(($(wc -l <crowded.csv) - 1))"
}

test_a_frame_without_names() {
    made ,0,1 40 '"%d,%d,%d", i, 140 + i % 3, 20 + i % 2' >indexed.csv
    made 0,1 40 '"%.1f,%.1f", 140 + i % 3, 20 + i % 2' >plain.csv
    for file in indexed.csv plain.csv; do
        exits 0 ctg-fhr --rate 4 --source trace "$file"
        equal "$(wc -l <out) $(sed -n 2p <(cells fhr_bpm)) $(sed -n 2p <(cells toco))" '41 141.00 21.00'
    done
    refuses 'no time column.*--rate' ctg-convert indexed.csv
    made ,0 40 '"%d,%d", i, 430' | exits 0 ctg-hrv --columns -,rr
    equal "$(row n_intervals)" 40
    made 0 40 '"%d", 140 + i % 3' | exits 0 ctg-convert --rate 4
    says 'the 0 on line 1 is read as a value'
    made ,FHR 40 '"%g,140", i / 4' | exits 0 ctg-convert --info
    equal "$(row label rate_hz)" 'FHR 4'
}

test_resampled_intervals_are_no_beats() {
    made rri 1200 '"%.3f", 430 + 10 * sin(6.2832 * i / 40)' >resampled.csv
    refuses "'rri' have no rate.*leave out --rate.*resampled" ctg-hrv --rate 4 resampled.csv
    made time,rri 40 '"%g,430", i / 4' >timed.csv
    refuses 'samples and not beats' ctg-hrv timed.csv
    made time,rri 40 '"%g,430", i' | exits 0 ctg-hrv
    says 'samples and not beats'
    made rr 20 '"215"' >counts.csv
    refuses "name them 'rr \(samples\)'" ctg-hrv --rate 500 counts.csv
    exits 0 ctg-hrv --rate 500 --columns 'rr (samples)' counts.csv
    equal "$(row mean_nn_ms)" 430.000
}

test_beats_as_sample_numbers() {
    for name in rpeaks ECG_R_Peaks 'R-peak index' qrs_locs sample 'time (samples)' time ''; do
        made "$name" 50 '"%d", 400 * i' >peaks.csv
        exits 0 ctg-hrv --rate 500 peaks.csv
        equal "$(row n_intervals mean_bpm)" '49 75.00'
        refuses '--rate' ctg-hrv peaks.csv
    done
    made ,sample,symbol 50 '"%d,%d,N", i, 400 * i' | cut -d, -f 2- | exits 0 ctg-hrv --rate 500
    equal "$(row mean_bpm)" 75.00
    made ,ECG_R_Peaks,height 50 '"%d,%.1f,1.%d", i, 400 * i, i % 7' | exits 0 ctg-hrv --rate 500
    equal "$(row mean_bpm)" 75.00
    made rpeaks 50 '"%g", 0.8 * i' | exits 0 ctg-hrv --rate 500
    equal "$(row mean_bpm)" 75.00
    says '--rate is not used'
    made ECG_R_Peaks 4000 '"%d", i % 400 == 9' | exits 0 ctg-hrv --rate 500
    equal "$(row start_s n_intervals mean_bpm)" '0.018 9 75.00'
    made sample,rr 9 '"%d,800", 400 * i' | exits 0 ctg-hrv
    says "times in column 'sample' are not used"
    made ECG,ECG_R_Peaks 900 '"%g,%d", sin(i), i % 400 == 9' | exits 0 ctg-convert --info --rate 500
    equal "$(row label samples)" 'ECG ECG_R_Peaks 900 900'
}

test_times_that_come_in_bursts() {
    made time,ECG 2400 '"%.5f,%d", 0.48 * (int(i / 120) + (i >= 1200)) + i % 120 / 1e5, i' >bursts.csv
    refuses 'in bursts, at about 250 rows a second.*--rate' ctg-convert bursts.csv
    exits 0 ctg-convert --rate 250 bursts.csv
    equal "$(sed -n '122p;1202p;$p' out | paste -sd ' ')" '0.48,120 4.8, 10.076,2399'
}

test_events_as_people_and_programs_write_them() {
    table truth.csv kind,start_s,end_s deceleration,216,283
    ctg-convert - <truth.csv >truth.out
    for text in 'kind,start,end\nDeceleration,216,283' 'start,end,label\n216,283,deceleration' \
        'onset,duration,description\n216.0,67.0,deceleration' 'Event;From;To\nDecels;3:36;4:43' \
        'Type,Start time (min),End time (min)\nDECELERATION,3.6,4.716666667' \
        '# MNE-Annotations\n# onset, duration, description\n216.0,67.0,deceleration' \
        'onset,duration,description\n1970-01-01 00:03:36,67,deceleration' \
        'onset\tduration\ttrial_type\n216\t67\tdeceleration' 'deceleration,216,283' \
        '216.000000\t283.000000\tdeceleration\n\\\t100.000000\t200.000000' \
        'onset,duration,description\n-,-,\n216,67,deceleration' \
        'Observer 2\n\nwhat,start,length\ndeceleration,0:03:36,67 s'; do
        table typed.txt "$text"
        exits 0 ctg-convert - <typed.txt
        says_nothing
        same_file out truth.out
    done
    table late.csv start,end,event '216,283,Late deceleration' 300,310,Kick
    exits 0 ctg-convert late.csv
    equal "$(row kind type)" 'deceleration Kick late '
    table kick.csv time,event 305,kick
    exits 0 ctg-compare --kinds Kick late.csv kick.csv
    equal "$(row kind n_test)" 'Kick 1'
    exits 0 ctg-compare truth.csv kick.csv
    says 'share no kind of event'
    table legacy.txt '216.000000\t283.000000\tW\xe4rme'
    exits 0 ctg-convert legacy.txt
    says 'Latin-1; --encoding'
    equal "$(row kind)" Wärme
    table wide.txt '０.４３\t０.４３' '0.87\t0.44' '1.29\t0.42'
    refuses ':1: .*not a number' ctg-convert --rate 4 wide.txt
    table dated.csv onset,duration,description '2024-05-01 10:03:36,67,deceleration'
    refuses ":2: .*no time from the recording's start" ctg-convert dated.csv
}

test_a_total_under_events_is_left_out() {
    for total in Total,516,603 Total,,87 'Total (n = 2),,' 'Sum:,516,603' 'checked by AB,,'; do
        table events.csv kind,start,end deceleration,216,283 acceleration,300,320 "$total"
        exits 0 ctg-convert events.csv
        equal "$(row kind)" 'deceleration acceleration'
        says 'line 4 .*left out'
    done
    table added.csv record,kind,start_s,end_s,type x,dip,1,2, Total,,1,2,
    exits 0 ctg-convert added.csv
    equal "$(row record)" x
    table hole.csv kind,start,end dip,1,2 rise,,4 dip,5,6
    refuses ':3: the event has no start' ctg-convert hole.csv
    table ours.csv record,kind,start_s,end_s,type total,mean,1.00,2.00,
    ctg-convert ours.csv | cmp - ours.csv
}

# is_export FILE [OPTION...]: the file holds 40 samples of FHR and UC at 4 Hz.
is_export() {
    exits 0 ctg-convert --info "$@"
    equal "$(row label unit rate_hz samples)" 'FHR UC bpm mmHg 4 4 40 40'
    exits 0 ctg-fhr --summary "$@"
    equal "$(row mean_bpm)" 140.50
}

test_labchart() {
    local keys='Interval=\t0.25 s\nExcelDateTime=\t4.5e+004\t01/05/2025 15:08:44.15\nDateFormat=\t'
    keys+='\nChannelTitle=\tFHR\tUC\nRange=\t10.000 V\t100.0 mmHg\nUnitName=\tbpm\t*'
    made "$keys" 40 '"%g\t%d\t20%s", i / 4, 140 + i % 2, i % 9 ? "" : "\t#* a note"' >timed.txt
    made "$keys" 40 '"%d\t20", 140 + i % 2' >bare.txt
    is_export timed.txt
    says 'comments at the ends of rows'
    is_export bare.txt
    says_nothing
    cat timed.txt timed.txt >blocks.txt
    exits 0 ctg-fhr --summary blocks.txt
    equal "$(row record mean_bpm)" 'blocks blocks_2 140.50 140.50'
    sed s/UC/ECG/ timed.txt | cat timed.txt - | refuses 'other channels' ctg-fhr
}

test_biopac() {
    local above='ward.acq\n250 msec/sample\n2 channels\nFHR\nbpm\nUC\nmmHg'
    made "$above\nmin\tCH1\tCH2\t\n\t40\t40\t" 40 '"%g\t%d\t20\t", i / 240, 140 + i % 2' >timed.txt
    made "$above\nCH1\tCH2\n40\t40" 40 '"%d\t20", 140 + i % 2' >bare.txt
    made "$above\nsec,CH1,CH2,\n,40 samples,40 samples," 40 '"%g,%d,20,", i / 4, 140 + i % 2' >commas.txt
    for file in timed.txt bare.txt commas.txt; do
        is_export "$file"
        says_nothing
    done
}

test_a_rate_that_the_table_states() {
    made "'sample interval','FHR','UC'\n'0.25 sec','bpm','mmHg'" 40 '"%d,%d,20", i, 140 + i % 2' >rdsamp.csv
    is_export rdsamp.csv
    made "'sample interval','MLII'\n'0.00277778 sec','mV'" 40 '"%d,1", i' | exits 0 ctg-convert --info
    equal "$(row rate_hz)" 360
    for note in '# Sampling Rate (Hz):= 4.00' 'Sample rate,4 Hz' 'fs = 4' 'Sampling interval: 250 ms'; do
        made "$note\nFHR (bpm),UC (mmHg)" 40 '"%d,20", 140 + i % 2' >stated.csv
        is_export stated.csv
    done
    exits 0 ctg-convert --info --rate 2 stated.csv
    says 'states a rate of 4 Hz'
    equal "$(row rate_hz)" '2 2'
}

test_rates_as_raw_counts() {
    for factor in 100 4 10; do
        made time,FHR,TOCO 40 "\"%g,%d,20\", i / 4, (140 + i % 2) * $factor" >counts.csv
        exits 0 ctg-fhr --summary counts.csv
        says "every rate in column 'FHR' is out of range"
        exits 0 ctg-fhr --summary --scale "$(advised --scale)" counts.csv
        says_nothing
        equal "$(row mean_bpm)" 140.50
    done
    exits 0 ctg-convert --scale fhr=0.1,TOCO=0.5 --to 0.25 counts.csv
    equal "$(row FHR TOCO)" '140 10'
    refuses "no column 'UC'" ctg-convert --scale UC=2 counts.csv
    refuses "'big' is no factor" ctg-convert --scale big counts.csv
    ctg-convert -q counts.csv -o counts.edf
    exits 0 ctg-fhr counts.edf
    says 'every rate is outside 30 to 240 bpm'
}

test_bare_beat_times_and_intervals() {
    for format in '"%.3f\t%.3f", t += r = 0.4 + i % 2 / 25, r' '"%.3f %d", t += (r = 400 + i % 2 * 40) / 1000, r' \
        '"%d,%d", t += r = 400 + i % 2 * 40, r'; do
        made '' 50 "$format" | exits 0 ctg-hrv
        equal "$(row n_intervals mean_nn_ms rmssd_ms)" '50 420.000 40.000'
    done
    made '' 50 '"%d", 400 + i % 2 * 40' >one.txt
    refuses 'for intervals, --columns rr' ctg-hrv one.txt
    exits 0 ctg-hrv --columns rr one.txt
    equal "$(row mean_nn_ms)" 420.000
}

test_a_plural_is_no_unit() {
    for name in NN_intervals 'RR intervals' RRIs IBIs rr_corrected; do
        table rr.csv "$name" 430 440 420
        exits 0 ctg-hrv rr.csv
        equal "$(row mean_nn_ms)" 430.000
    done
}

test_signals_along_rows() {
    for text in 'rr,430,440,420' 'RR (s)\n0,43;0,44;0,42' 'rr\n[430, 440, 420]'; do
        table row.csv "$text"
        exits 0 ctg-hrv row.csv
        equal "$(row n_intervals mean_nn_ms)" '3 430.000'
    done
    says 'values run along the rows'
    { seq -s ' ' 2000 -1 1 && seq -s ' ' 4000 -2 1; } >leads.txt
    exits 0 ctg-convert --rate 250 leads.txt
    equal "$(wc -l <out) $(tail -n 1 out)" '2001 7.996,1,2'
    seq -s , 300000 >long.csv
    refuses 'runs along the row, save it as a column' ctg-convert --rate 250 long.csv
}

test_a_clock_without_hours_carries_them() {
    for times in '59:59.6 59:59.8 00:00.0 00:00.2' '12:59:59.6 12:59:59.8 1:00:00.0 1:00:00.2'; do
        # shellcheck disable=SC2086 # A row for each.
        { echo time,FHR && printf '%s,140\n' $times; } | exits 0 ctg-convert
        equal "$(row time_s)" '0 0.2 0.4 0.6'
    done
}

test_a_lead_beside_intervals_is_a_recording() {
    local lead='i / 250, 900 * exp(-((i % 110 - 55) / 2) ^ 2)'
    made time,ECG 5000 "\"%.3f,%.1f\", $lead" | ctg-fhr --beats >alone.out
    made time,ECG,RR 5000 "\"%.3f,%.1f,440\", $lead" | exits 0 ctg-fhr --beats
    same_file out alone.out
    made time,ECG,RR 5000 "\"%.3f,%.1f,%s\", $lead, i % 110 == 55 ? 0.44 : \"\"" | exits 0 ctg-fhr --beats
    same_file out alone.out
    between 40 "$(wc -l <out)" 47
}

test_a_header_and_no_rows() {
    for header in time,ECG time,FHR FHR,TOCO; do
        echo "$header" | refuses 'has a header and no rows' ctg-fhr
    done
    for header in time_s rr_ms; do
        echo "$header" | exits 0 ctg-fhr
        says 'has a header and no rows'
    done
}

test_an_option_that_is_not_used_is_warned_of() {
    table trace.csv time,FHR 10:00:00,140 10:00:01,141
    ctg-convert trace.csv -o trace.edf
    for option in --rate=9 --sheet=1 --variable=x --time-unit=ms --date-order=dmy; do
        exits 0 ctg-convert "$option" trace.csv
        says "${option%=*} is not used"
    done
    for option in --rate=9 --columns=a --decimal=comma --encoding=CP1251 --record-column=a --scale=2; do
        exits 0 ctg-convert "$option" trace.edf
        says "${option%=*} is not used"
    done
    exits 0 ctg-convert --rate 1 trace.edf
    says_nothing
}

run_tests
