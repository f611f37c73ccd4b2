#!/usr/bin/env bash
# ctg-convert. What it writes is also read with EDFlib, biosig and sox.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

files() {
    PYTHONPATH=$root/cmd/tests python3 -B -c "from edf_files import *
$1"
}

# survives FILE OPTION...: the table from FILE is the table from its EDF, copy/FILE.edf.
survives() {
    mkdir -p copy
    exits 0 ctg-convert "$@" -o "copy/${1%.*}.edf"
    ctg-convert -q "$@" >before.csv
    ctg-convert -q "copy/${1%.*}.edf" >after.csv
    same_file before.csv after.csv
}

test_info_counts_what_a_pipe_holds() {
    sox -V1 -n -r 8000 -c 2 -b 16 -t wav - synth 1.5 sine 100 | ctg-convert --info >out
    equal "$(xargs <out)" \
        'channel,label,unit,rate_hz,samples,record 1,audio1,,8000,12000,stdin 2,audio2,,8000,12000,stdin'
}

test_rates_share_rows_and_labels_stay_distinct_text() {
    files 'make("a.edf", [Signal("=1+1", [4, 8]), Signal("x", [4, 8, 12], unit=b""), Signal("X", [4], unit=b"")], 2)'
    exits 0 ctg-convert --to 1.1 a.edf
    equal "$(cat out)" "time_s,'=1+1 (bpm),x,X_2
0,1,1,1
0.333333333,,2,
0.5,2,,
0.666666667,,3,
1,1,1,1"
    exits 0 ctg-convert --channels 3,2 --from 1.5 -o a.json a.edf
    equal "$(json 'records[0]["rows"]' a.json)" "[{'time_s': 1.666666667, 'X': None, 'x_2': 3}]"
    cp a.edf b.edf
    exits 0 ctg-convert --channels 3 a.edf b.edf
    equal "$(xargs <out)" 'record,time_s,X a,0,1 a,1,1 b,0,1 b,1,1'
}

test_what_cannot_be_done_is_refused() {
    files 'make("a.edf", [FHR, Signal("slow", [1])])'
    refuses 'holds no beats' ctg-convert --kind beats a.edf
    refuses 'annotation file holds beats' ctg-convert -o a.atr a.edf
    refuses 'differ in rate' ctg-convert -o a.wav a.edf
    refuses 'holds one record' ctg-convert -o b.edf a.edf a.edf
    refuses 'info writes CSV or JSON' ctg-convert --info -o b.edf a.edf
    refuses 'not compressed' ctg-convert -o a.csv.gz a.edf
    refuses 'nothing in the chosen time' ctg-convert --from 10 a.edf
    refuses 'nothing in the chosen time' ctg-convert --from 10 <(cat a.edf)
    refuses 'No space' ctg-convert --format edf -o /dev/full "$testdata/doppler.wav"
    equal "$(echo a.* b.*)" 'a.edf b.*'
}

test_audio_survives_edf_and_is_still_doppler() {
    sox "$testdata/doppler.wav" a.wav trim 0 24001s
    survives a.wav
    says_nothing
    ctg-fhr a.wav >before.csv
    ctg-fhr copy/a.edf | cmp - before.csv
    sox a.wav -t s16 a.raw
    files 'import array
wanted, found = array.array("h", open("a.raw", "rb").read()), Edflib("copy/a.edf").samples(0)
assert [round(value * 32768) for value in found[:24001]] == list(wanted)'
}

test_integer_levels_survive_edf() {
    files 'import random
random.seed(1)
def noise(low, high): return [random.randint(low, high) for _ in range(200)]
full = ("-32768", "32767")
make("a.edf", [Signal("full", [-32768, 32767, *noise(-32768, 32767)], limits=("-3276.8", "3276.7", *full)),
               Signal("odd", noise(-900, 900), limits=("-187.5", "212.31", *full)),
               Signal("square", [-3277, 3276], limits=("-1000", "1000", *full)),
               Signal("volts", noise(-2048, 2047), limits=("-0.0005", "0.0005", "-2048", "2047")),
               Signal("flat", [560])], 3, duration="3")'
    survives a.edf
    says_nothing
    survives a.edf --to 7.1
    survives a.edf --from 1.234 --to 7 --channels 2,3
}

test_rounding_to_16_bits_is_stated_and_true() {
    sox -R -r 1000 -n -e float -b 32 a.wav synth 1 whitenoise vol 0.5
    exits 0 ctg-convert -o a.edf a.wav
    says 'audio1 is rounded .* by up to 7\.[0-9]e-06'
    sox a.wav -t f64 a.raw
    files 'import array
wanted = array.array("d", open("a.raw", "rb").read())
assert max(abs(a - b) for a, b in zip(wanted, Edflib("a.edf").samples(0), strict=True)) < 7.7e-6'
}

test_gaps_come_back_missing() {
    files 'make("a.edf", lists=times(0, 1, 62), variant="EDF+D")'
    survives a.edf
    says 'other programs see'
    equal "$(grep -c ',,$' after.csv)" 240
    files 'found = Edflib("copy/a.edf")
assert found.annotations() == [(2, "ctg-missing:FHR"), (2, "ctg-missing:UC")]
assert [round(value, 6) for value in found.samples(0)[7:9]] == [141.75, 0]'
    exits 0 ctg-convert --kind events copy/a.edf
    equal "$(wc -l <out)" 1
}

test_an_excerpt_keeps_its_clock_and_its_annotations() {
    files 'lists = times(*[i + 0.5 for i in range(10000)])
lists[-1] += b"+3.5\x151\x14kick\x14\0+90\x14late\x14\0"
make("a.edf", lists=lists, signals=[UC], patient="P-17 F 02-MAY-1990 Ann_Lee")'
    survives a.edf --from 2.25 --to 6
    exits 0 ctg-convert --kind events --format json copy/a.edf
    equal "$(json '[(r["start_s"], r["end_s"], r["type"]) for r in records[0]["rows"]]')" "[(3.0, 4.0, 'kick')]"
    equal "$(json 'records[0]["summary"]["start_time"]')" 2021-03-02T10:20:30.500000
    files 'assert Edflib("copy/a.edf").annotations() == [(0.75, "kick")]'
    save2gdf -JSON copy/a.edf >biosig.json 2>err
    grep -q '"StartOfRecording".*"2021-03-02 10:20:32' biosig.json
    grep -q '"Samplingrate".*: 4\.0' biosig.json
    equal "$(head -c 88 copy/a.edf | xargs)" '0 P-17 X X X'
    ctg-convert --patient-name --to 1 -o named.edf a.edf
    equal "$(head -c 88 named.edf | xargs)" '0 P-17 X X Ann_Lee'
}

test_biosig_reads_our_annotations() {
    printf 'time_s,rr_ms,label\n0.5,,N\n1.25,750,V\n9,7750,A\n' | ctg-convert --clock 360 -o a.atr
    printf 'a 1 360 3600\na.dat 16 200 16 0 0 0 0 ECG\n' >a.hea
    head -c 7200 /dev/zero >a.dat
    save2gdf -JSON a.hea >biosig.json 2>err
    # It counts samples from 1, and lists the two entries of the preamble as events.
    equal "$(awk -F '[:,]' '/"TYP"/ { print $2 } /"POS"/ { printf "%.0f\n", $2 * 360 + 1 }' biosig.json | tail -n 6 | xargs)" \
        '0x0001 180 0x0005 450 0x0008 3240'
    printf 'time_s,rr_ms\n1,\n2,\n' | ctg-convert -o gap.atr
    exits 0 ctg-convert -o gap.edf gap.atr
    says 'EDF cannot hold its beats, so only its events'
}

test_a_trace_survives_edf() {
    files 'def column(label, *codes): return Signal(label, codes, limits=("0", "300", "0", "30000"))
trace = dict(records=1, duration="1.25", recording="Startdate X X X ctg-convert trace origin=10")
rate = column("FHR", 14027, 0, 0, 0, 6103)
make("a.edf", [rate, column("TOCO", 1250, 1, 0, 10000, 1300), column("Quality", 93, 10, 55, 0, 100),
               column("Status", 0, 100, 200, 300, 0)], **trace)
make("bad.edf", [rate, column("Status", 0, 700, 0, 0, 0)], **trace)'
    survives a.edf
    says_nothing
    equal "$(cut -d, -f2-5,9 after.csv)" 'time_s,fhr_bpm,quality,status,toco
10.00,140.27,0.93,ok,12.50
10.25,,0.10,lost,0.01
10.50,,0.55,artefact,0.00
10.75,,0.00,maternal,100.00
11.00,61.03,1.00,ok,13.00'
    files 'assert [round(v, 6) for v in Edflib("copy/a.edf").samples(0)] == [140.27, 0, 0, 0, 61.03]'
    survives a.edf --from 10.5
    refuses 'status at 10.25 s is 7' ctg-convert bad.edf
}

test_events_survive_edf() {
    files 'make("a.edf", [], lists=[times(0)[0] + b"+10.25\x1545.25\x14ctg:deceleration|late|depth_bpm=31.5\x14\0"
    b"+60\x14ctg:annotation|ctg:a%7Cb%3D%2541\x14\0+70\x151\x14caf\xc3\xa9\x14\0"])'
    survives a.edf
    equal "$(cat after.csv)" 'record,kind,start_s,end_s,type,depth_bpm
a,deceleration,10.25,55.50,late,31.5
a,annotation,60.00,60.00,ctg:a|b=%41,
a,annotation,70.00,71.00,café,'
    files 'found = Edflib("copy/a.edf").annotations()
assert (found[0], found[2]) == ((10.25, "ctg:deceleration|late|depth_bpm=31.5"), (70, "caf\xe9"))'
}

test_wav_keeps_audio_and_never_clips_in_silence() {
    exits 0 ctg-convert --sample-type pcm16 -o a.wav "$testdata/twins.wav"
    says_nothing
    cmp <(sox a.wav -t s16 -) <(sox "$testdata/twins.wav" -t s16 -)
    files 'make("b.edf", [FHR])'
    refuses 'levels reach at least 149.75' ctg-convert --sample-type pcm16 -o b.wav b.edf
    exits 0 ctg-convert -o b.wav b.edf
    says 'levels reach 149.75; they are kept'
    equal "$(ctg-convert b.wav | tail -n 1)" 9.75,149.75
    exits 0 ctg-convert --full-scale 280 -o b.wav b.edf
    says_nothing
    near "$(sox b.wav -t dat - | awk 'NR == 3 { print $2 }')" 0.5 1e-9
}

test_beats_become_wfdb_annotations() {
    # Normal beats 125, 108 and 117 ticks apart.
    printf '\175\4\154\4\165\4\0\0' >a.atr
    exits 0 ctg-convert --rate 250 --clock 500 --from 0.6 -o b.atr a.atr
    grep -qa 'time resolution: 500' b.atr
    exits 0 ctg-convert b.atr
    equal "$(cells time_s | xargs)" '0.932000 1.400000'
}

run_tests
