#!/usr/bin/env bash
# Tables of text, in the forms in which people save them, and our own output read back.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# table FILE TEXT: writes the text, with its backslash escapes.
table() {
    printf '%b' "$2" >"$1"
}

# column NAME: the cells of a column of ./out, with a comma after each.
column() {
    cells "$1" | tr '\n' ,
}

# reads_as_clean TEXT [OPTION...]: the table gives what the clean one does.
reads_as_clean() {
    table clean.csv 'time_s,FHR (bpm),TOCO\n0,140.25,10\n0.25,,11\n0.5,141,0\n0.75,142.5,12\n'
    ctg-convert clean.csv >clean.out
    table odd.csv "$1"
    exits 0 ctg-convert "${@:2}" odd.csv
    same_file out clean.out
}

# rows RATE COUNT FORMAT: a ramp, with its times printed in FORMAT.
rows() {
    awk -v rate="$1" -v count="$2" -v format="$3" \
        'BEGIN { for (i = 0; i < count; i++) printf format ",%d\n", i / rate, i }'
}

test_the_clean_table_is_read_as_written() {
    reads_as_clean 'time_s,FHR (bpm),TOCO\n0,140.25,10\n0.25,0,11\n0.5,141,0\n0.75,142.5,12\n'
    says_nothing
    equal "$(column 'FHR (bpm)')" '140.25,,141,142.5,'
    equal "$(column TOCO)" '10,11,0,12,'
}

test_semicolons_decimal_commas_and_midnight() {
    reads_as_clean 'Time;FHR (bpm);TOCO\r\n23:59:59,50;140,25;10\r\n23:59:59,75;0;11\r\n00:00:00,00;141;0\r\n00:00:00,25;142,5;12\r\n'
}

test_other_layouts() {
    reads_as_clean 'Ward 4, bed 2\n\n# exported\nt\tFHR\tTOCO\nms\tbpm\t\n0\t140.25\t10\n250\tNaN\t11\n500\t141\t0\n750\t142.5\t12\n\n'
    reads_as_clean '# time (s)  FHR [bpm]  TOCO\n 0  140,25  10\n 0,25  -  11\n 0,5  141  0\n 0,75  142,5  12\n'
    reads_as_clean ',TIME,FHR (bpm),TOCO,\r0,0,"140,25",10,\r1,"0,25",,11,\r2,"0,5",141,0,\r3,"0,75","142,5",12,\r'
    reads_as_clean '"t","FHR (bpm)","TOCO"\n"1",0,140.25,10\n"2",0.25,NA,11\n"3",0.5,141,0\n"4",0.75,1.425e2,12\n'
    reads_as_clean '140.25,a,10\n0,b,11\n141,c,0\n142.5,d,12\n' --rate 4 --columns 'FHR (bpm),-,TOCO'
    reads_as_clean 't,FHR (bpm),note,TOCO\n0,140.25,"a,\n""b""",10\n.25,,,11\n.5,141,,0\n.75,142.5,c,12\n'
    says "text in column 'note' is left out"
}

test_dates_and_unix_times() {
    reads_as_clean 'timestamp,FHR (bpm),TOCO\n1700000000000,140.25,10\n1700000000250,,11\n1700000000500,141,0\n1700000000750,142.5,12\n'
    reads_as_clean 'time,FHR (bpm),TOCO\n2024-03-31T01:59:59.5+01:00,140.25,10\n2024-03-31T01:59:59.75+01:00,,11\n2024-03-31T03:00:00+02:00,141,0\n2024-03-31T01:00:00.25Z,142.5,12\n'
    local days='Date,Time,FHR (bpm),TOCO\n01/02/2024,11:59:59.5 PM,140.25,10\n01/02/2024,11:59:59.75 PM,,11\n01/03/2024,12:00:00 AM,141,0\n01/03/2024,12:00:00.25 AM,142.5,12\n'
    reads_as_clean "$days"
    says 'start time is unknown.*--date-order'
    reads_as_clean "$days" --date-order mdy
    says_nothing
}

# serials NAME DECIMALS: 4 Hz from noon on 16 July 2023, as a spreadsheet counts days.
serials() {
    awk -v name="$1" -v format="%.$2f,%d\n" \
        'BEGIN { print name ",FHR"; for (i = 0; i < 40; i++) printf format, 45123.5 + i / 345600, 100 + i }'
}

test_spreadsheet_dates() {
    for name in 'Date/Time' 'time (days)'; do
        serials "$name" 10 | exits 0 ctg-convert --format json
        says_nothing
        grep -q '{"time_s":9.75,"FHR":139}].*"start_time":"2023-07-16T12:00:00"' out
    done
    serials Time 10 | refuses "name the column 'date'" ctg-convert
    serials Time 10 | sed 1s/FHR/lead/ | refuses "name the column 'date'" ctg-convert
    serials Time 10 | cut -d , -f 1 | refuses "name the column 'date'" ctg-convert
    serials Date 5 | refuses 'too few decimals' ctg-convert
    table apart.csv 'Date,Time,FHR\n45123,23:59:59,140\n45124,00:00:00,141\n'
    exits 0 ctg-convert --index apart.csv
    equal "$(cells start_time) $(cells duration_s)" '2023-07-16T23:59:59 2.000'
}

test_the_start_time_survives_json() {
    table clocked.csv 'time,a\n2024-03-09 14:05:00.5,1\n2024-03-09 14:05:01.5,2\n'
    ctg-convert --format json clocked.csv | exits 0 ctg-convert --index
    equal "$(cells start_time)" 2024-03-09T14:05:00.500000
}

test_the_end_of_json_past_the_look_ahead() {
    { printf '{"schema":1,"columns":["time_s"%s],"rows":[' "$(seq -f ',"c%g"' 100)" &&
        seq -s , -f '{"time_s":%g}' 5200; } >long.json
    refuses 'cut short' ctg-convert --info long.json
    equal "$(wc -l <err)" 1
    echo '],"summary":{"start_time":"2023-11-14T22:13:20"}}' >>long.json
    ctg-convert -q --channels 1 -o long.edf long.json
    equal "$(head -c 184 long.edf | tail -c 16)" 14.11.2322.13.21
}

test_encodings() {
    table plain.csv 'time_s,Ableitung ä (µV)\n0,1\n1,2\n'
    ctg-convert plain.csv >plain.out
    for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32 CP1252; do
        iconv -f UTF-8 -t "$encoding" plain.csv | gzip | exits 0 ctg-convert
        same_file out plain.out
    done
    says 'Latin-1; --encoding'
    table marked.csv '\xef\xbb\xbftime_s,ЧСС\n0,1\n1,2\n'
    ctg-convert marked.csv >marked.out
    tail -c +4 marked.csv | iconv -f UTF-8 -t CP1251 | exits 0 ctg-convert --encoding CP1251
    same_file out marked.out
    refuses "no encoding 'none'" ctg-convert --encoding none plain.csv
}

test_rounded_times_give_the_true_rate() {
    for rate in 360 800 256 333.1 2000; do
        { echo "'Elapsed time','MLII'" && echo '"seconds","mV"' && rows "$rate" 5000 %.3f; } >ecg.csv
        exits 0 ctg-convert --info ecg.csv
        equal "$(cells rate_hz) $(cells label) $(cells unit) $(cells samples)" "$rate MLII mV 5000"
    done
}

test_rows_past_the_look_ahead_keep_their_times() {
    { echo time_s,x && rows 360 140000 %.3f | sed 139000,139009d; } >long.csv
    exits 0 ctg-convert --from 386 long.csv
    says_nothing
    equal "$(awk -F, 'NR > 1 && $2 == "" { n++ } $2 + 0 && ($1 * 360 - $2) ^ 2 > 1e-6 { n += 100 } END { print n }' out)" 10
}

test_a_clock_of_whole_seconds() {
    { echo time,FHR && seq 2 21 | awk '{ printf "10:00:%02d,%d\n", $1 / 4, 100 + $1 }'; } >slow.csv
    exits 0 ctg-convert slow.csv
    equal "$(wc -l <out) $(tail -n 1 out)" '21 4.75,121'
}

test_uneven_rows_are_not_bridged_or_interpolated() {
    table uneven.csv 'time_s,FHR\n0,100\n1.4,110\n2.8,120\n4.2,130\n5.2,140\n6.2,150\n7.2,160\n8.2,170\n9,180\n9.7,190\n15,200\n'
    exits 0 ctg-convert uneven.csv
    says 'times are uneven'
    equal "$(column FHR)" '100,110,110,120,130,140,150,160,170,180,190,,,,,200,'
}

test_channels_at_different_rates_read_back() {
    awk 'BEGIN { print "time_s,a (uV),b,c"
        for (i = 1200; i < 1400; i++) if (i % 2 == 0 || i % 5 == 0)
            printf "%g,%s,%s,%s\n", i / 20, i % 2 ? "" : i, i % 5 ? "" : -i, i % 20 ? "" : 7 }' >mixed.csv
    exits 0 ctg-convert --info mixed.csv
    equal "$(column rate_hz) $(column samples)" '10,4,1, 100,40,10,'
    exits 0 ctg-convert mixed.csv
    says_nothing
    same_file out mixed.csv
}

test_a_table_without_a_header() {
    rows 250 20 %.4f | tr , ' ' >leads.dat
    exits 0 ctg-convert --info leads.dat
    equal "$(cells rate_hz) $(cells label)" '250 ch1'
    rows 1 20 %d >counted.csv
    refuses 'counted.csv:1: .*--rate, or --time-unit' ctg-convert counted.csv
}

test_a_blank_line_in_one_column_is_a_missing_sample() {
    table one.csv 'FHR\n140,5\n\n141\n142\n\n\n'
    refuses 'no time column.*--rate' ctg-convert one.csv
    exits 0 ctg-convert --rate 4 one.csv
    says 'blank lines'
    equal "$(column time_s) $(column FHR)" '0,0.25,0.5,0.75, 140.5,,141,142,'
    table bare.csv '\n\n140\n141\n139\n'
    exits 0 ctg-convert --rate 4 bare.csv
    says 'blank lines before line 3 are left out'
}

test_ragged_and_cut_rows() {
    table cut.csv 'time_s,a,b\n0,1,2\n1,3,4\n2,5'
    exits 0 ctg-convert cut.csv
    says 'line 4, the last, is cut short'
    equal "$(column a)" 1,3,
    table short.csv 'time_s,a,b\n0,1,2\n1,3\n2,5,6\n'
    exits 0 ctg-convert short.csv
    says 'too few cells, first on line 3'
    equal "$(column b)" 2,,6,
}

# rejects PATTERN TEXT
rejects() {
    table bad.csv "$2"
    refuses "$1" ctg-convert bad.csv
}

test_what_is_unclear_names_the_option() {
    rejects ':2: .*1,234.*--decimal' 'time_s\ta\n0\t1,234\n1\t2,345\n'
    exits 0 ctg-convert --decimal point bad.csv
    equal "$(column a)" 1234,2345,
    rejects '250 apart.*--time-unit' 'time,FHR\n0,140\n250,141\n500,142\n'
    rejects ':2: .*m:ss or h:mm' 'time,FHR\n12:30,140\n12:31,141\n'
    rejects ':2: .*interval 43 .*--time-unit' 'RR\n43\n44\n'
    rejects ':2: .*interval 0.43 ' 'rr_ms\n0.43\n0.44\n'
    rejects ':3: .*--time-unit' 'time\n100\n530\n'
    rejects ':1: the comma may part' '140,25\n139,5\n141,0\n'
    exits 0 ctg-convert --decimal comma --rate 4 bad.csv
    equal "$(column ch1)" 140.25,139.5,141,
}

test_samples_do_not_pass_for_beats() {
    table status.csv 'time_s,Status\n0,7\n1,8\n'
    exits 0 ctg-convert status.csv
    same_file out status.csv
    table held.csv 'time_s,rr_ms\n0,430\n0.25,430\n0.5,440\n'
    exits 0 ctg-convert held.csv
    says 'samples and not beats'
}

test_faults_name_the_line() {
    rejects ":3: '14O' in column 'FHR'" 'time_s,FHR\n0,140\n1,14O\n2,141\n'
    rejects ":2: '#DIV/0!'" 'time_s,a\n#DIV/0!,1\n1,2\n'
    rejects ":2: '43O'" 'rr_ms\n43O\n440\n'
    rejects ':4: time goes back' 'time_s,a\n0,1\n2,1\n1,1\n'
    rejects ':3: has 3 cells for 2' 'time_s,a\n0,1\n1,1,5\n2,1\n'
    rejects ':4: .*not after the one before' 'time_s\n1\n2\n2\n'
    rejects ':2: a quote is never closed' 'time_s,a\n0,"1\n1,2\n'
    rejects ':3: .*zero byte' 'time_s,a\n0,1\n\0\0'
    rejects ":4: record 'a' comes again" 'record,time_s\na,1\nb,1\na,2\n'
    rejects ':2: .*ends before it starts' 'kind,start_s,end_s\nx,2,1\n'
    rejects ":3: 'good' is not a status" 'time_s,fhr_bpm,status\n0,140,ok\n0.25,140,good\n'
    rejects ":2: 'good' is not a status" 'time_s,fhr_bpm,status,raw_bpm\n0,140,good,\n'
}

test_limits() {
    rejects ':3: .*over 100 days' 'time,a\n2020-01-01 00:00:00,1\n2024-01-01 00:00:00,1\n'
    rejects 'missing samples.*limit' 'time_s,a\n0,1\n0.001,1\n0.002,1\n8000000,1\n'
    rejects ':3: .*over 7 days' 'time_s,fhr_bpm,status\n0,140,ok\n8000000,140,ok\n'
    rejects 'the limit is 1e\+06' 'time_s,a\n0,1\n1e-8,1\n2e-8,1\n'
    rejects 'over 1024 channels' "$(seq -s , 2000)\n$(seq -s , 2000)\n0,1\n"
    head -c 2000000 /dev/zero | tr '\0' 1 >long.csv
    refuses ':1: is longer than' ctg-convert long.csv
    rejects 'nested over 32' "{\"schema\":1,\"x\":$(printf '[%.0s' {1..99})"
}

test_beats_from_times_or_intervals() {
    table times.csv 'time_s\n0.3\n0.7\n1.11\n'
    exits 0 ctg-fhr --beats times.csv
    equal "$(column rr_ms)" ',400.000,410.000,'
    table rr.csv 'RR\n0.4\n0.41\n\n0.48\n'
    exits 0 ctg-fhr --beats rr.csv
    says 'an interval is missing'
    equal "$(column rr_ms)" ',400.000,410.000,,480.000,'
    equal "$(cells time_s | sed -n 3p)" 0.810000
}

test_our_own_output_reads_back() {
    cp "$testdata/doppler.wav" '=1+1,"b".wav'
    for kind in --beats --quiet; do
        ctg-fhr "$kind" --from 5 ./*.wav "$testdata/doppler.wav" >first.csv
        ctg-fhr "$kind" --format json first.csv >first.json
        python3 -c 'import json, sys; print(json.dumps([*map(json.loads, sys.stdin)], indent=2, sort_keys=True))' \
            <first.json >pretty.json
        for file in first.csv first.json pretty.json; do
            exits 0 ctg-fhr "$kind" - <"$file"
            says_nothing
            same_file out first.csv
        done
    done
}

test_results_are_never_taken_for_data() {
    ln -s "$testdata/doppler.beats.csv" beats.csv
    table marks.csv 'time_s,FHR,marker\n0,140,0\n1,141,1\n2,140,0\n'
    for command in 'fhr --summary beats.csv' 'hrv --measures dfa --window 10 beats.csv' \
        'hrv --spectrum beats.csv' 'events --summary marks.csv' 'arrhythmia --summary beats.csv' \
        'movement --summary marks.csv' 'movement --response marks.csv' \
        'compare --window 10 beats.csv beats.csv' 'compare beats.csv beats.csv' \
        'convert --info marks.csv' 'convert --index marks.csv'; do
        # shellcheck disable=SC2086 # A command with its arguments.
        ctg-$command -q >results.csv
        refuses 'results.csv: is an? [a-z ]+, which cannot be' ctg-convert --rate 4 results.csv
    done
    ctg-hrv -q --window 5 --format json beats.csv >windows.json
    refuses 'is a summary' ctg-convert windows.json
    exits 0 ctg-compare --reference-column min_bpm --test-column min_bpm windows.json
    equal "$(cells n) $(cells ccc)" "$(grep -o '{"record"' windows.json | tail -n +2 | wc -l) 1.000000"
    ctg-events -q "$testdata/labour.csv" >events.csv
    ctg-convert events.csv | cmp - events.csv
}

test_added_columns_and_keys_change_nothing_but_are_not_lost_in_silence() {
    table later.json '{"schema":1,"new":[{}],"rows":[{"time_s":1,"x":[1],"rr_ms":null,"mhr_bpm":80,"label":"N"},{"label":"V","rr_ms":400,"time_s":1.4}]}\n'
    exits 0 ctg-convert later.json
    equal "$(column rr_ms) $(column label)" ',400.000, N,V,'
    says "'mhr_bpm' is no part of beats"
    table baseline.csv 'time_s,baseline_bpm,fhr_bpm,status\n0,130,140,ok\n'
    exits 0 ctg-convert baseline.csv
    equal "$(column fhr_bpm) $(wc -l <err)" '140.00, 1'
    says "'baseline_bpm' is no part of a trace"
    exits 0 ctg-fhr baseline.csv
    says_nothing
}

test_several_recordings_in_one_table_read_back() {
    table a.csv 'record,time_s,x\na,0,1\na,1,2\nb,0,3\nb,0.5,4\n'
    ctg-convert --format json a.csv | exits 0 ctg-convert
    same_file out a.csv
}

test_events_keep_their_measures_and_text() {
    table events.csv "record,kind,start_s,end_s,type,depth_bpm\nr,'=x,1.00,2.50,late,30.5\n%r,y,3.00,3.00,,\n"
    exits 0 ctg-convert events.csv
    same_file out events.csv
    for text in '"a;b"' '"1,5"' "\"'a'\""; do
        table notes.csv "record,kind,start_s,end_s,type\n$text,note,1.00,2.00,$text\n"
        ctg-convert notes.csv | cmp - notes.csv
    done
}

test_a_header_alone_adds_no_rows() {
    for header in time_s record,time_s,fhr_bpm,quality,status kind,start_s,end_s time_s,a; do
        echo "$header" | exits 0 ctg-convert
        equal "$(wc -l <out)" 1
    done
}

test_json_that_cannot_be_used() {
    rejects 'schema is not 1' '{"schema":2,"rows":[]}\n'
    rejects 'needs a schema' '{"rows":[{"time_s":1}]}\n'
    rejects 'cut short' '{"schema":1,"rows":[{"time_s":1},{"ti'
    ctg-fhr --summary --format json "$testdata/doppler.wav" >summary.json
    refuses 'is a summary' ctg-fhr summary.json
    table part.json '{"schema":1,"rows":[{"time_s":1}],"warnings":["other","incomplete: disk"]}\n'
    exits 0 ctg-fhr --beats part.json
    says 'incomplete: disk'
    equal "$(wc -l <err)" 1
}

run_tests
