#!/usr/bin/env bash
# Monitor files and streams, and the sources trace and pulse.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# bytes EXPRESSION: prints a Python expression of bytes. The CRC is Python's own.
bytes() {
    python3 -c '
import binascii, math, struct, sys
def frame(data):
    framed = b"\x10\x02" + data.replace(b"\x10", b"\x10\x10") + b"\x10\x03"
    return framed + struct.pack(">H", binascii.crc_hqx(framed, 0))
def second(bpm, flags=0x4000, status=1):
    words = [int(4 * bpm) + i | flags for i in range(4)] + [528] * 4 + [320] * 4
    return frame(b"C" + struct.pack(">13H", status, *words) + bytes([16, 17, 18, 19, 0, 0, 8, 0]))
def rows(layout, values, start=0):
    return struct.pack("<I", start) + b"".join(struct.pack(layout, *row) for row in values)
def swing(i, period):
    return 560 + round(60 * math.sin(i / period))
sys.stdout.buffer.write(eval("(" + sys.argv[1] + ")"))' "$1"
}

# column NAME [STEP]: every STEP-th cell on one line, with - for an empty one.
column() {
    cells "$1" | awk -v step="${2:-1}" '(NR - 1) % step == 0 { print $0 == "" ? "-" : $0 + 0 == $0 ? $0 + 0 : $0 }' |
        paste -sd ' '
}

test_packets_carry_twin_toco_and_marker() {
    bytes 'bytes([254,10,140,150, 255,11,141,253, 254,0,253,0, 254,253,20,152])' >in
    exits 0 ctg-fhr in
    says_nothing
    equal "$(column fhr_bpm)" '140 140 141 141 - - - -'
    equal "$(column status 2)" 'ok ok lost artefact'
    equal "$(column raw_bpm 2)" '- - - 20'
    equal "$(column fhr2_bpm 2)" '150 - - 152'
    equal "$(column toco 2)" '10 11 - 253'
    equal "$(column marker 2)" '0 1 0 0'
    exits 0 ctg-fhr --no-clean --rate 4 in
    equal "$(column fhr_bpm)" '140 141 - 20'
    exits 0 ctg-fhr --channels FHR2 in
    equal "$(column fhr_bpm 2)" '150 - - 152'
    refuses 'no beat times' ctg-fhr --beats in
}

test_packets_keep_time_through_damage() {
    # Starts within a packet; then a lost byte, a lost sync, and a rate that became a sync.
    bytes 'bytes([139,0, 254,9,140,0, 255,9,0, 254,9,142,0, 254,9,143,0, 9,144,0, 254,9,145,0,
                  254,9,254,0] + [254,9,147,0] * 20)' >in
    exits 0 ctg-fhr --rate 4 --to 2 in
    says 'starts within a packet'
    equal "$(column fhr_bpm)" '140 - 142 - - 145 - 147'
    equal "$(column marker)" '0 1 0 - - 0 - 0'
    exits 0 ctg-fhr --rate 4 in
    says 'damaged in 3 places, first at 0.25 s: 14 bytes passed over, and 1.00 s'
}

test_fast_and_slow_rates_meet_the_grid() {
    bytes 'b"".join(bytes([254 + (i == 13), 10 + i % 2 * 10, 253 if 20 <= i < 25 else 100 + i, 0])
                    for i in range(40))' >in
    exits 0 ctg-fhr --rate 20 in
    equal "$(column fhr_bpm)" '100 105 110 115 - 125 130 135'
    equal "$(column marker)" '0 0 1 0 0 0 0 0'
    equal "$(column toco)" '13.33 16 14 16 14 16 14 16'
    exits 0 ctg-fhr --rate 1 --from 19.5 --to 20.5 in
    equal "$(column time_s)" '19.5 19.75 20 20.25'
    equal "$(column fhr_bpm)" '119 119 - -'
    refuses 'ends before 40 s' ctg-fhr --rate 1 --from 40 in
    exits 0 ctg-fhr --channels toco in
    equal "$(cells status | sort -u) $(cells toco | sort -u | xargs)" 'lost 10.00 20.00'
}

test_series50_gives_every_column() {
    bytes 'frame(b"IM1350A") + second(140) + frame(b"MM") + second(150, 0x2800) + frame(b"MM")' >in
    exits 0 ctg-fhr in
    says_nothing
    equal "$(column fhr_bpm)" '140 140.25 140.5 140.75 150 150.25 150.5 150.75 -'
    equal "$(column toco)" '8 8.5 9 9.5 8 8.5 9 9.5 -'
    equal "$(column marker)" '0 0 0 0 1 0 0 0 1'
    equal "$(column fhr2_bpm 4); $(column mhr_bpm 4)" '132 132 -; 80 80 -'
    equal "$(column quality 4); $(column movement 4)" '1 0.5 -; 0 1 -'
}

test_series50_keeps_time_through_damage() {
    bytes 'second(90)[9:] + second(100) + second(101).replace(b"\x08", b"\x09") + second(102) +
           second(103)[:12] + second(104) + second(105)[3:] + second(106)[:-1] + second(107) +
           frame(b"Na note that is spoilt").replace(b"o", b"0") + second(108)' >in
    exits 0 ctg-fhr in
    says 'starts within a block'
    says 'damaged in 4 places, first at 1.00 s.* 4.00 s marked as lost'
    equal "$(column fhr_bpm 4)" '100 - 102 - 104 - - 107 108'
}

test_series50_status_is_used_or_warned_of() {
    bytes 'second(100) + second(101, status=0x4001) + frame(b"MM") + second(102, status=0x4001) +
           second(103, status=0x2001) + second(104, status=3) + second(105, status=0x103) +
           second(106, status=0) + second(107, status=0x4001)' >in
    exits 0 ctg-fhr in
    equal "$(column fhr_bpm 4); $(column toco 4)" '100 - - 103 104 105 106 -; 8 - - 8 8 8 8 -'
    equal "$(column movement 4); $(column marker 4)" '0 - - 0 0 0 - -; 0 - 1 0 0 0 0 -'
    says 'inserted default data, first at 1 s'
    says 'deleted samples, first at 3 s: later times may be early'
    says 'twin offset is on, first at 4 s: .* 20 bpm'
    says 'two channels coincide, first at 5 s'
    equal "$(grep -c monitor err)" 4
    exits 0 ctg-fhr --live --to 5 in
    says 'twin offset'
    exits 0 ctg-convert --kind events in
    equal "$(tail -n +2 out | cut -d, -f2- | xargs)" "$(printf 'monitor_status,%s\n' \
        1.00,3.00,inserted_data 3.00,4.00,deleted_ticks 4.00,6.00,twin_offset 5.00,6.00,coincidence \
        7.00,8.00,inserted_data | xargs)"
}

test_series50_notes_and_failures_are_events() {
    bytes 'second(140) + frame(b"N\x04AB12Epidural") + second(141) + frame(b"N\0caf\xe9\x1b\x10!") +
           frame(b"F503") + frame(b"N") + frame(b"N\xffodd") + second(142)' >in
    exits 0 ctg-convert --kind events in
    says 'failure 503 at 2 s'
    equal "$(tail -n +2 out)" 'in,note,1.00,1.00,Epidural
in,failure,2.00,2.00,503
in,note,2.00,2.00,café  !
in,note,2.00,2.00,ÿodd'
    mv out events.csv
    ctg-convert -q -o in.edf in
    exits 0 ctg-convert --kind events in.edf
    same_file out events.csv
    exits 0 ctg-fhr in
    equal "$(column fhr_bpm 4)" '140 141 142'
    exits 0 ctg-report -o in.html in
    grep -q Epidural in.html
}

test_the_manual_starts_and_stops_a_series50() {
    sed -n 's/^    \(printf .*\) >&3.*/\1/p' "$root/man/ctg-monitor.5.md" | sh >sent
    bytes 'frame(b"G") + frame(b"H")' >expected
    same_file sent expected
}

test_rcf_files_are_fhrma_files() {
    mkdir folder
    bytes 'rows("<HHBB", [(561, 0, 21, 0)] * 4)' >folder/a.rcf
    bytes 'rows("<HHHBB", [(600, 0, 321, 40, 0)] * 3)' >folder/b.RCFM
    exits 0 ctg-fhr --summary folder
    equal "$(column record); $(column mean_bpm); $(column duration_s)" 'a b; 140.25 150; 1 0.75'
}

test_one_fetus_on_either_channel_of_fhr() {
    bytes 'rows("<HHBB", [(561, 0, 21, 0), (0, 0, 22, 0), (0, 570, 0, 0)], 86400)' >turns.fhr
    exits 0 ctg-fhr turns.fhr
    says 'take turns'
    equal "$(column fhr_bpm); $(column fhr2_bpm); $(column toco)" '140.25 - 142.5; - - -; 10.5 11 0'
    exits 0 ctg-convert turns.fhr
    equal "$(tail -n 1 out | grep -o '142\.5' | wc -l)" 2
    bytes 'rows("<HHBB", [(swing(i, 40) * (i < 900), swing(i, 40) + i % 7, 0, 0) for i in range(999)])' >both
    exits 0 ctg-fhr --summary both
    says 'follow one heart'
    equal "$(column lost_pct) $(column mean2_bpm)" '0 -'
}

test_twins_with_one_baseline_stay_apart() {
    bytes 'rows("<HHBB", [(swing(i, 40) // 8 + 490, swing(i, 17) // 8 + 490, 0, 0) for i in range(999)])' >in.fhr
    exits 0 ctg-fhr --summary in.fhr
    says_nothing
    near "$(cells mean2_bpm)" 140 0.5
}

test_fhrm_is_known_by_content() {
    bytes 'rows("<HHHBB", [(600, 0, 321, 40, 0)] * 40) + b"abc"' >in
    exits 0 ctg-fhr <in
    says 'cut short'
    equal "$(cells fhr_bpm | uniq -c | xargs) $(column mhr_bpm 40) $(column toco 40)" '40 150.00 80.25 20'
}

test_other_content_is_refused() {
    seq 1000 >text
    refuses 'no packet' ctg-fhr --input-format packets text
    refuses 'no whole C block' ctg-fhr --input-format series50 text
    refuses 'above 300 bpm' ctg-fhr --input-format fhr text
    printf 'abcd' >short.fhr
    refuses 'no samples' ctg-fhr short.fhr
}

test_unlabelled_channels_go_by_order() {
    python3 -c '
import struct, sys
sys.stdout.buffer.write(b".snd" + struct.pack(">5I4f", 24, 16, 6, 4, 2, 140, 12, 0, 13))' >in.au
    exits 0 ctg-fhr --source trace in.au
    says 'audio2 is taken for toco'
    equal "$(column fhr_bpm); $(column toco)" '140 -; 12 13'
}

# Ten minutes at about 140 bpm. Both probes hear the mother, in the fifth minute and in the eighth.
mistaken_trace() {
    awk 'BEGIN {
        print "time_s,FHR,FHR2,MHR"
        for (i = 0; i < 2400; i++) {
            mother = 90 + 5 * sin(i / 45); heard = mother + 3 * sin(i / 2.5) + i * i % 5 - 2
            printf "%.2f,%.2f,%.2f,%.2f\n", i / 4, int(i / 240) == 4 ? heard : 140 + 4 * sin(i / 30),
                int(i / 240) == 7 ? heard : 150 + 4 * sin(i / 21), mother
        } }'
}

test_the_mother_is_set_aside_once() {
    mistaken_trace >in.csv
    exits 0 ctg-fhr --no-clean in.csv
    says_nothing
    equal "$(cells status | uniq) $(cells fhr2_bpm | grep -c .)" 'ok 2400'
    cells fhr_bpm | sed -n 961,1200p >heard
    exits 0 ctg-fhr in.csv
    says "240 of the twin's rates are taken for false signal"
    equal "$(cells status | uniq -c | xargs)" '960 ok 240 maternal 1200 ok'
    equal "$(cells fhr2_bpm | sed 's/.\+/ok/; s/^$/gone/' | uniq -c | xargs)" '1680 ok 240 gone 480 ok'
    cells raw_bpm | grep . >kept
    same_file kept heard
    ctg-fhr out >again
    same_file again out
    exits 0 ctg-fhr --live in.csv
    between 220 "$(grep -c ,maternal, out)" 240
}

test_an_adult_is_not_false_signal() {
    mistaken_trace >in.csv
    for channels in FHR,MHR MHR; do
        exits 0 ctg-fhr --subject adult --channels $channels in.csv
        equal "$(cells status | uniq)" ok
    done
    exits 0 ctg-fhr --channels MHR in.csv
    equal "$(cells status | uniq) $(cells mhr_bpm | grep -c .)" 'lost 2400'
}

test_doppler_carries_toco_and_marker() {
    sox "$testdata/doppler.wav" -r 2000 -t dat - trim 0 10 | awk '
        NR == 1 { print "toco,doppler,marker" } NR > 2 { print 20 "," $2 "," (NR == 4100) }' >in.csv
    exits 0 ctg-fhr --rate 2000 in.csv
    between 30 "$(grep -c ,ok, out)" 40
    equal "$(cells toco | uniq) $(cells marker | uniq -c | xargs)" '20.00 8 0 1 1 31 0'
}

test_pulse_and_breathing() {
    sox -R -r 250 -n pulse.wav synth 30 sawtooth 1.25 vol 0.5 lowpass 8
    for method in upstroke acf; do
        exits 0 ctg-fhr --source pulse --method $method --summary pulse.wav
        near "$(cells median_bpm)" 75 0.5
        between 0 "$(cells lost_pct)" 25
    done
    sox -R -r 25 -n breath.wav synth 300 sine 0.25 vol 0.5
    exits 0 ctg-fhr --source pulse --min-bpm 6 --max-bpm 40 --summary breath.wav
    near "$(cells median_bpm)" 15 0.1
    sox -R -r 10 -n slow.wav synth 30 sine 1 vol 0.5
    refuses 'lower --max-bpm' ctg-fhr --source pulse slow.wav
}

run_tests
