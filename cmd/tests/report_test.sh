#!/usr/bin/env bash
# ctg-report: its numbers are the other tools', its drawing is the data, and its page works.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

labour=$testdata/labour.csv
# A version manager's wrapper takes longer to start than the scripts take to run.
python=$(python3 -c 'import sys; print(sys.executable)')

page() {
    "$python" -S "$root/cmd/tests/report_page.py" "$@"
}

# agrees PAGE LEAST TOOL ARGUMENT...: the page has at least so many of the tool's values, all equal.
agrees() {
    "$3" -q "${@:4}" >printed.csv
    page "$1" check "$3" printed.csv >count
    between "$2" "$(<count)" 100
}

has() {
    grep -qF -- "$1" "$2" || fail "$2 lacks '$1'"
}

lacks() {
    ! grep -qaF -- "$1" "$2" || fail "$2 has '$1'"
}

# points: each time,value of standard input once, spelt alike, without those that have no value.
points() {
    awk -F, '$2 != "" && $2 !~ /[a-z]/ { printf "%.3f,%.3f\n", $1, $2 }' | uniq
}

# draws PAGE LINE COLUMN TABLE: the line's points are the column's values, no more and no fewer.
draws() {
    page "$1" line "$2" | points >drawn
    paste -d, <(cells time_s "$4") <(cells "$3" "$4") | points >wanted
    between 10 "$(wc -l <wanted)" 1e9
    same_file drawn wanted
}

# A finished trace of 40 min, with loss from 100 to 110 s and a rejected rate from 200 to 205 s.
make_trace() {
    awk 'BEGIN {
        print "time_s,fhr_bpm,quality,status,raw_bpm,mhr_bpm,toco,marker,movement"
        for (i = 0; i < 9600; i++) {
            t = i / 4
            status = t >= 100 && t < 110 ? "lost" : t >= 200 && t < 205 ? "maternal" : "ok"
            printf "%.2f,%s,1,%s,%s,%d,%d,%d,%d\n", t, status == "ok" ? 130 + i % 41 / 4 : "", status,
                status == "maternal" ? 81 : "", 80 + i % 3, 10 + i % 7, t == 300, (t >= 400 && t < 410)
        }
    }' >trace.csv
}

test_a_traces_numbers_are_those_of_the_tools() {
    ctg-synth --signal trace --fetuses 2 --duration 30:00 --contractions 20 --dip-share 0.7 \
        --dip-type late -o twins.csv
    local span=(--from 2:00 --to 27:00)
    exits 0 ctg-report "${span[@]}" --method guideline -o twins.html twins.csv
    agrees twins.html 24 ctg-events --summary "${span[@]}" --method guideline twins.csv
    agrees twins.html 8 ctg-fhr --summary "${span[@]}" twins.csv
    agrees twins.html 2 ctg-hrv "${span[@]}" twins.csv
    has '--method guideline' twins.html
    has '0:02:00 to 0:27:00' twins.html

    ctg-events -q --baseline "${span[@]}" --method guideline twins.csv >trace.csv
    draws twins.html 'Fetus 2' fhr2_bpm trace.csv
    awk 'NR == 1 || NR % 4 == 2' trace.csv >seconds.csv
    draws twins.html 'Baseline 1' baseline_bpm seconds.csv
    ctg-events -q "${span[@]}" --method guideline twins.csv >events.csv
    between 3 "$(grep -c ,deceleration, events.csv)" 99
    equal "$(grep -o '<title>deceleration [a-z]*' twins.html | cut -d' ' -f2 | sort | xargs)" \
        "$(grep ,deceleration, events.csv | cut -d, -f5 | sort | xargs)"
}

test_the_grade_is_shown_with_its_reasons() {
    ctg-synth --signal trace --duration 35:00 --contractions 24 --dip-share 1 --dip-type late -o late.csv
    exits 0 ctg-report --out-dir reports late.csv
    agrees reports/late.html 15 ctg-events --summary late.csv
    for text in 'data-column="grade"' 'data-column="grade_reasons"' 'in the worst half hour, from 0:0'; do
        has "$text" reports/late.html
    done
    page reports/index.html cells grade >listed
    grep -Eqx 'suspicious|pathological' listed
}

test_numbers_are_rounded_and_touching_events_stay_apart() {
    awk 'BEGIN { print "time_s,a,b"; for (t = 0; t < 100; t++) print t "," 100 + t "," 99.491176 + t }' >pair.csv
    exits 0 ctg-report --compare --reference-column a --test-column b -o pair.html pair.csv
    has '>-0.51<' pair.html
    has '>0.9998<' pair.html
    awk 'BEGIN {
        print "time_s,fhr_bpm,status"
        for (t = 0; t < 1200; t += 0.25) print t "," 140 + sin(t) + (t < 600 || t >= 683 || (t >= 640 && t < 643) ? 0 : -30) ",ok"
    }' >trace.csv
    exits 0 ctg-report --method guideline -o trace.svg trace.csv
    # The two decelerations are 1 s apart, which at this speed is half a point.
    between 1.5 "$(awk -F'"' '/<title>deceleration/ { if (end) print $2 - end; end = $2 + $6 }' trace.svg)" 3
}

test_lines_are_the_data_and_gaps_stay_gaps() {
    make_trace
    printf 'kind,start_s,end_s,type\nexamination,500,620,vaginal\n' >notes.csv
    exits 0 ctg-report --events notes.csv -o trace.html trace.csv
    draws trace.html Fetus fhr_bpm trace.csv
    draws trace.html Mother mhr_bpm trace.csv
    draws trace.html Toco toco trace.csv
    draws trace.html Rejected raw_bpm trace.csv
    equal "$(page trace.html line Fetus | awk -F, '!$3 && !seen[$1]++ { print $1 } { seen[$1]++ }' | xargs)" \
        '0 110 205'
    for text in '>Marker<' '>Movement flag<' '>*Examination<' 'examination vaginal, 0:08:20 to 0:10:20'; do
        has "$text" trace.html
    done
}

test_a_recording_shows_its_beats_on_its_signal() {
    local wav=$testdata/doppler.wav
    exits 0 ctg-report --signal-from 20 --signal-length 2 -o wav.html <"$wav"
    agrees wav.html 12 ctg-hrv "$wav"
    agrees wav.html 3 ctg-arrhythmia --summary "$wav"
    agrees wav.html 4 ctg-fhr --summary "$wav"
    has 'Poincaré plot' wav.html
    has 'Power density, ms²/Hz' wav.html

    ctg-convert --from 20 --to 22 "$wav" >samples.csv
    page wav.html line audio1 | awk -F, '!seen[$1]++' >drawn
    equal "$(wc -l <drawn)" 8000
    between 0 "$(tail -n +2 samples.csv | awk -F, '{ print $(NF - 1) "," $NF }' | paste -d, - drawn |
        awk -F, '{ d = ($1 - $3) ^ 2 + ($2 - $4) ^ 2; if (d > worst) worst = d } END { print sqrt(worst) }')" 1e-4

    # Each beat's ticks start at its place in a row of 690 points, in hundredths.
    ctg-fhr -q --beats "$wav" >beats.csv
    equal "$(sed -nE 's/.*"#d55e00" stroke-width="1.87" d="M([0-9]+) .*/\1/p' wav.html | xargs)" \
        "$(cells time_s beats.csv | awk '$1 >= 20 && $1 < 22 { printf "%.0f\n", ($1 - 20) * 34500 }' | xargs)"
}

test_movements_are_those_of_ctg_movement() {
    ctg-synth --signal trace --duration 10:00 --movements 40 --felt 1 -o monitor.csv
    ctg-synth -q --duration 90 --movements 150 -o probe.wav
    for input in monitor.csv probe.wav; do
        exits 0 ctg-report --movements -o moves.html $input
        agrees moves.html 4 ctg-movement --summary --no-response $input
        between 1 "$(cells movements printed.csv)" 99
        equal "$(grep -c '<title>movement' moves.html)" "$(cells movements printed.csv)"
    done
    agrees moves.html 10 ctg-hrv probe.wav
}

test_rejected_intervals_are_apart_on_the_tachogram() {
    awk 'BEGIN { print "rr_ms"; for (i = 1; i < 200; i++) print i == 51 ? 280 : i == 52 ? 520 : 400 + i % 3 }' >rr.csv
    exits 0 ctg-report -o rr.html rr.csv
    equal "$(page rr.html line Rejected | cut -d, -f2 | uniq | xargs)" '280 520'
    has '>Premature<' rr.html
    exits 0 ctg-report --subject adult -o adult.html rr.csv
    lacks FIGO adult.html
    agrees adult.html 7 ctg-hrv --subject adult rr.csv
}

# label_cm TIME: how far across the first page the middle of that label is.
label_cm() {
    pdftotext -l 1 -bbox "$1" - | awk -F'"' -v label=">$2<" 'index($0, label) && !done++ { print ($2 + $6) / 2 / 72 * 2.54 }'
}

test_pdf_is_true_to_scale_paginated_and_repeatable() {
    make_trace
    exits 0 ctg-report -o one.pdf trace.csv
    exits 0 ctg-report --speed 3 --to 12:00 -o three.pdf trace.csv
    near "$(label_cm one.pdf 0:15:00)" "$(label_cm one.pdf 0:05:00) + 10" 0.01
    near "$(label_cm three.pdf 0:05:00)" "$(label_cm three.pdf 0:01:00) + 12" 0.01
    near "$(pdftotext -l 1 -bbox one.pdf - | awk -F'"' '/>200</ && !top { top = $4 } />120</ && !low { low = $4 }
        END { print (low - top) / 72 * 2.54 }')" 4 0.01
    pdfinfo one.pdf >info
    grep -Eq '^Pages: +2$' info
    has '(A4)' info
    lacks Date info
    TZ=Asia/Tokyo ctg-report -q -j 2 --format pdf trace.csv >again.pdf
    same_file one.pdf again.pdf
}

test_pictures_hold_the_drawing() {
    exits 0 ctg-report -o a.PNG "$labour"
    says_nothing
    "$python" -S - <<'END'
import struct, zlib
data, at, chunks = open("a.PNG", "rb").read(), 8, {}
while at < len(data):
    size, = struct.unpack_from(">I", data, at)
    body = data[at + 4:at + 8 + size]
    assert struct.unpack_from(">I", data, at + 8 + size) == (zlib.crc32(body),)
    chunks[body[:4]] = chunks.get(body[:4], b"") + body[4:]
    at += 12 + size
width, height = struct.unpack_from(">II", chunks[b"IHDR"])
assert abs(width / struct.unpack_from(">I", chunks[b"pHYs"])[0] - 0.297) < 0.001
rows = zlib.decompress(chunks[b"IDAT"])
assert len(rows) == height * (1 + 3 * width) and 0.5 < rows.count(0) / len(rows) < 0.98
END
    ctg-synth --signal trace --duration 2:30:00 -o long.csv
    exits 0 ctg-report -o long.svg long.csv
    has '0.5 cm/min, slowed to fit one picture' long.svg
}

test_a_day_is_small_and_loses_no_spike() {
    awk 'BEGIN {
        print "time_s,fhr_bpm,quality,status,toco"
        for (i = 0; i < 345600; i++)
            printf "%.2f,%.2f,1,ok,%d\n", i / 4, i == 200001 ? 233 : i == 300002 ? 41 : 135 + 10 * rand(), 20 * rand()
    }' >day.csv
    exits 0 ctg-report -o day.html day.csv
    between 1e6 "$(stat -c %s day.html)" 5e6
    has 'thinned to the lowest and highest value' day.html
    equal "$(page day.html line Fetus | awk -F, '$2 > 150 || $2 < 130 { print $1, $2 }' | uniq | xargs)" \
        '50000.25 233 75000.5 41'
}

test_a_comparison_is_that_of_ctg_compare() {
    local pair=(--offset 0.25 "$testdata/doppler.beats.csv" "$testdata/doppler.wav")
    exits 1 ctg-report --compare --require 'ccc>0.9' --require 'bias>9' -o pair.html "${pair[@]}"
    says 'failed bias>9'
    agrees pair.html 16 ctg-compare "${pair[@]}"
    equal "$(grep -oE '>(passed|failed)</td' pair.html | tr -d '></' | xargs)" 'passedtd failedtd'
    ctg-compare --pairs "${pair[@]}" >pairs.csv
    draws pair.html Test test pairs.csv
    has 'Bland-Altman plot' pair.html

    sed 20d "$testdata/doppler.beats.csv" | cut -d, -f2 >missed.csv
    exits 0 ctg-report --compare -o beats.html "$testdata/doppler.beats.csv" missed.csv
    agrees beats.html 8 ctg-compare "$testdata/doppler.beats.csv" missed.csv
    ctg-events "$labour" >events.csv
    exits 0 ctg-report --compare -o events.html events.csv events.csv
    agrees events.html 8 ctg-compare --summary events.csv events.csv
}

test_a_study_has_a_row_a_record_and_the_pool() {
    mkdir reference test
    for n in 1 2 3; do
        awk -v n=$n 'NR == 1 || (NR > 600 * n && NR < 600 * n + 400)' "$labour" >reference/$n.csv
        awk -F, -v OFS=, -v n=$n 'NR > 1 { $2 += n + NR % 3 } 1' reference/$n.csv >test/$n.csv
    done
    exits 1 ctg-report --compare --require 'each:bias<3.5' -j 2 --out-dir study reference test
    ctg-compare -q reference test >study.csv
    equal "$(page study/index.html cells record)" "$(cells record study.csv)"
    equal "$(page study/index.html cells ccc)" "$(cells ccc study.csv | xargs printf '%.3f\n')"
    equal "$(page study/index.html cells loa_high)" "$(cells loa_high study.csv | xargs printf '%.2f\n')"
    sed -n '1p;$p' study.csv >pooled.csv
    between 16 "$(page study/index.html check ctg-compare pooled.csv)" 100
    has 'href="3.html"' study/index.html
    has '>failed<' study/3.html
    lacks '>failed<' study/2.html
    printf 'reference,test,test_column\nreference/1.csv,test/1.csv,toco\n' >pairs.csv
    exits 0 ctg-report --compare --manifest pairs.csv -o toco.html
    lacks ', bpm' toco.html
    refuses 'pool needs every pair' ctg-report --compare --resume --out-dir study reference test
}

links() {
    sed -nE 's/.*<a href="([^"]*)".*/\1/p' "$1" | xargs
}

test_a_folder_has_an_index_that_hides_no_failure() {
    printf 'record,time_s\n../up,1\n../up,1.5\nb,1\nb,1.5\n' >two.csv
    printf 'kind,start_s,end_s\n' >none.csv
    cp "$labour" index.csv
    refuses 'missing.csv: cannot open' ctg-report -q --out-dir all index.csv missing.csv none.csv two.csv
    equal "$(find . -name '*.html' | sort | xargs)" \
        './all/%69ndex.html ./all/index.html ./all/two.d/%2E.%2Fup.html ./all/two.d/b.html'
    equal "$(links all/index.html)" '%2569ndex.html two.d/%252E.%252Fup.html two.d/b.html'
    equal "$(links all/two.d/b.html)" ../index.html
    has '3 drawn, 2 failed' all/index.html
    ctg-events --summary "$labour" >summary.csv
    equal "$(page all/index.html cells figo | sed -n 1,3p | xargs)" "$(cells figo summary.csv) not drawn not drawn"
    refuses "'b' is left out; use --out-dir" ctg-report -o one.html two.csv
}

test_threads_shards_and_resuming_give_the_same_folder() {
    mkdir -p in/ward
    head -n 300 "$labour" >in/a.csv
    sed -n '1p;900,1200p' "$labour" >in/ward/b.csv
    ctg-synth --signal trace --fetuses 2 --duration 60 -o in/twins.csv
    printf 'record,kind,start_s,end_s\na,visit,1,9\n' >notes.csv
    local draw=(ctg-report --format svg --events notes.csv in)
    exits 0 "${draw[@]}" --out-dir one
    has '3 drawn<' one/index.html
    exits 0 "${draw[@]}" --out-dir parts --shard 2/2 -j 2
    says 'a shard writes no index.html'
    [[ ! -e parts/index.html ]]
    exits 0 "${draw[@]}" --out-dir parts --resume -j 2
    says '2 of 3 inputs were already done'
    diff -r -x .ctg one parts
    echo a,visit,20,30 >>notes.csv
    exits 0 "${draw[@]}" --out-dir parts --resume -j 3
    exits 1 cmp -s one/a.svg parts/a.svg
    same_file one/index.html parts/index.html
}

test_names_and_labels_stay_text() {
    local odd=$'<img src=x>&amp;"\xe9\x01#'
    printf 'kind,start_s,end_s,type\n<blink>,1,50,</title><iframe>\n' >"$odd.csv"
    exits 0 ctg-report --out-dir named -- "$odd.csv"
    has 'href="%3Cimg%20src%3Dx%3E%26amp%3B%22%E9%2501%23.html"' named/index.html
    page named/*img* text >texts
    has '<img src=x>&amp;"é #' texts
    has '</title><iframe>' texts
    for element in img blink iframe; do
        lacks "element $element" texts
    done
    exits 0 ctg-report -o named.svg -- "$odd.csv"
    "$python" -S -c 'import xml.dom.minidom as xml; xml.parse("named.svg")'
    exits 0 ctg-report -o named.pdf -- "$odd.csv"
    pdftotext named.pdf texts
    has '<img src=x>&amp;"é #' texts
}

test_a_patient_is_named_only_on_request() {
    ctg-convert --to 60 -o named.edf "$labour"
    printf '%-80s' 'K-4711 F 02-MAY-1990 Jane_Example' | dd of=named.edf bs=1 seek=8 conv=notrunc status=none
    exits 0 ctg-report -o hidden.html named.edf
    lacks Jane hidden.html
    lacks K-4711 hidden.html
    exits 0 ctg-report --patient-name -o shown.html named.edf
    has 'Jane Example' shown.html
}

test_short_and_lost_records_are_drawn() {
    sox "$testdata/doppler.wav" clip.wav trim 0 4
    exits 0 ctg-report -o clip.svg clip.wav
    has '240 cm/min' clip.svg
    sox -n -r 4000 silence.wav trim 0 6
    exits 0 ctg-report -o silence.html silence.wav
    agrees silence.html 1 ctg-fhr --summary silence.wav
    has 'no beat was detected' silence.html
}

test_mistakes_are_named() {
    refuses "ending of 'a.jpg'; end it in .html, .pdf, .png or .svg" ctg-report -o a.jpg "$labour"
    refuses 'does not fit the ending' ctg-report --format png -o a.pdf "$labour"
    refuses 'use --out-dir' ctg-report -o a.html "$labour" "$labour"
    refuses 'use --out-dir' ctg-report -o reports/ "$labour"
    refuses '--require needs --compare' ctg-report --require 'ccc>0.9' -o a.html "$labour"
    refuses '--weeks does not go with --compare' ctg-report --compare --weeks 30 "$labour" "$labour"
    refuses 'takes a table of events' ctg-report --events "$labour" -o a.html "$labour"
    echo record,kind,start_s,end_s,type >none.csv
    refuses 'none.csv: nothing to draw' ctg-report -o a.html none.csv
    refuses 'check --from' ctg-report --from 1:00:00 -o a.html "$labour"
    equal "$(echo a.*)" 'a.*'
    cp "$labour" input.svg
    refuses 'is an input' ctg-report -o input.svg input.svg
    for format in html pdf png; do
        refuses 'cannot write: No space' ctg-report --to 60 --format $format -o /dev/full "$labour"
    done
}

test_only_this_tool_loads_cairo() {
    ldd "$(command -v ctg-report)" >report.txt
    ldd "$(command -v ctg-events)" >events.txt
    has libcairo report.txt
    lacks libcairo events.txt
}

test_the_page_works_in_a_browser() {
    make_trace
    ctg-report -q -o trace.html trace.csv
    "$python" -S "$root/cmd/tests/report_browser.py" trace.html 50.25 105 202 >out
    equal "$(json '{key: value for key, value in records[0].items() if key != "values"}')" "$(xargs -d '\n' <<'END'
{'width_cm': 40.0, 'scrolls_without_scripts': True, 'buttons_without_scripts': 0,
'title_without_scripts': 'trace', 'overview_scrolls': True, 'zoom': 32.0, 'letters_zoom': 1,
'speed': '32', 'reset_zoom': 1.0, 'wheel_zoom': 1.25, 'console': [], 'other_requests': []}
END
    )"
    json '"\n".join(records[0]["values"])' | sed -E 's/ Baseline [0-9.]+ bpm//' >values
    same_file values - <<'END'
0:00:50.25 Fetus 139.25 bpm Mother 80.00 bpm Toco 15.00
0:01:45.00 Fetus none Mother 80.00 bpm Toco 10.00
0:03:22.00 Fetus none Mother 81.00 bpm Rejected 81.00 bpm Toco 13.00
END
}

test_any_character_in_a_name_can_be_drawn() {
    # U+FDD0, U+FDEF, U+FFFF, U+1FFFE and U+10FFFF, between neighbours that are characters.
    local name=$'a\xef\xb7\x90\xef\xb7\xaf\xef\xbf\xbf\xf0\x9f\xbf\xbe\xf4\x8f\xbf\xbf\xef\xb7\xb0z'
    head -n 241 "$labour" >"$name.csv"
    for ending in pdf png svg; do
        exits 0 ctg-report -o report.$ending "$name.csv"
    done
    has $'a'"$(printf '\xef\xbf\xbd%.0s' 1 2 3 4 5)"$'\xef\xb7\xb0z' report.svg
}

run_tests
