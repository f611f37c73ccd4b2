#!/usr/bin/env bash
# ctg-fhr on audio.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# heart FILE BPM [SECONDS]: bursts of noise at an exact rate, made without our own simulator.
heart() {
    python3 - "$@" <<'END'
import math, random, struct, sys, wave
path, bpm, seconds = sys.argv[1], float(sys.argv[2]), float((sys.argv[3:] or [12])[0])
noise, low, samples = random.Random(path), 0.0, []
for i in range(int(4000 * seconds)):
    since = i / 4000 % (60 / bpm)
    level = 0.03 + sum(a * math.exp(-((since - at) / 0.02) ** 2) for at, a in ((0.06, 1), (0.21, 0.5)))
    low += 0.4 * (noise.gauss(0, 1) - low)
    samples.append(int(8000 * level * low))
with wave.open(path, "wb") as out:
    out.setparams((1, 2, 4000, 0, "NONE", ""))
    out.writeframes(struct.pack(f"<{len(samples)}h", *samples))
END
}

reads() {
    exits 0 ctg-fhr --summary "${@:2}"
    near "$(cells median_bpm)" "$1" 1
    between 0 "$(cells lost_pct)" 30
}

test_trace_has_a_row_each_quarter_second() {
    heart a.wav 140
    exits 0 ctg-fhr a.wav
    says_nothing
    equal "$(head -n 1 out)" record,time_s,fhr_bpm,quality,status,raw_bpm,fhr2_bpm,mhr_bpm,toco,marker,movement
    equal "$(cells time_s | xargs)" "$(seq -f %.2f 0 0.25 11.75 | xargs)"
    equal "$(awk -F, 'NR > 1 && ($3 == "") == ($5 == "ok")' out)" ''
}

test_every_method_finds_the_rate() {
    heart a.wav 132
    reads 132 a.wav
    reads 132 --method acf a.wav
    reads 132 --method pitch a.wav
    refuses 'gives no beat times' ctg-fhr --method pitch --beats a.wav
}

test_beats_are_a_period_apart() {
    heart a.wav 150
    exits 0 ctg-fhr --beats a.wav
    between 27 "$(cells time_s | wc -l)" 30
    equal "$(cells rr_ms | head -n 1)" ''
    near "$(cells rr_ms | awk '$1 { sum += $1; n++ } END { print sum / n }')" 400 1
}

test_any_rate_encoding_and_level() {
    heart a.wav 140
    sox a.wav -r 1000 slow.wav && sox a.wav -r 192000 -b 24 fast.wav && sox a.wav -b 8 byte.wav
    sox a.wav -e float -b 64 faint.wav vol 1e-4 && sox a.wav -r 8000 -e u-law law.wav
    sox a.wav -B big.wav && sox a.wav -e ima-adpcm packed.wav && sox a.wav offset.wav dcshift 0.3
    sox a.wav a.flac && sox a.wav a.aiff && sox a.wav -r 22050 a.ogg && sox a.wav -r 44100 -c 2 a.mp3
    for file in *.wav a.flac a.aiff a.ogg a.mp3; do
        reads 140 "$file"
        says_nothing
    done
    sox a.wav -r 500 too_slow.wav
    refuses 'sampled at 500 Hz.*needs at least' ctg-fhr too_slow.wav
}

test_pipes_give_what_files_do() {
    heart stdin.wav 140
    ctg-fhr stdin.wav >expected
    for command in 'cat stdin.wav' 'gzip -c stdin.wav' 'sox stdin.wav -t flac -' \
        'sox -V1 --ignore-length stdin.wav -t wav -'; do
        exits 0 bash -c "$command | ctg-fhr"
        says_nothing
        same_file out expected
    done
}

test_from_and_to_keep_the_recordings_clock() {
    heart a.wav 120 && heart b.wav 160 && sox a.wav b.wav both.wav
    reads 120 --to 12 both.wav
    reads 160 --from 0:12.1 both.wav
    exits 0 ctg-fhr --from 12.1 --to 20 both.wav
    equal "$(cells time_s | sed -n '1p;$p' | xargs)" '12.25 19.75'
    exits 0 ctg-fhr --beats --from 14.1 both.wav
    between 14.1 "$(cells time_s | head -n 1)" 15.5
    refuses 'ends before 30 s' ctg-fhr --from 30 both.wav
}

test_the_gate_flags_a_jump_until_it_persists() {
    heart a.wav 100 && heart b.wav 170 && sox a.wav b.wav both.wav
    exits 0 ctg-fhr --method pitch both.wav
    # Six beats at 170 bpm last 2.1 s.
    between 6 "$(awk -F, '$5 == "artefact" && $3 == "" && $6 > 160' out | wc -l)" 10
    near "$(cells fhr_bpm | grep . | tail -n 1)" 170 3
    exits 0 ctg-fhr --method pitch --no-gate both.wav
    equal "$(cells status | sort -u | xargs)" 'lost ok'
}

test_twins() {
    heart a.wav 130 && heart b.wav 155 && sox -M a.wav b.wav twins.wav
    reads 130 twins.wav
    says_nothing
    near "$(cells median2_bpm)" 155 1
    reads 155 --channels 2 twins.wav
    equal "$(cells median2_bpm)" ''
    reads 155 --channels AUDIO2,1 twins.wav
    ctg-fhr -o twins.csv twins.wav
    reads 155 --channels fhr2_bpm twins.csv
    equal "$(cells median2_bpm)" ''
    exits 0 ctg-fhr --beats twins.wav
    says "beats are channel audio1's"
    refuses "no channel '3'; the channels are 1 audio1, 2 audio2" ctg-fhr --channels 3 twins.wav
    refuses 'chosen twice' ctg-fhr --channels 1,audio1 twins.wav
}

test_two_probes_on_one_heart_are_warned_of() {
    heart a.wav 130 && heart b.wav 130 && sox -M a.wav b.wav twins.wav
    reads 130 twins.wav
    says 'both probes follow one heart'
}

test_copies_and_idle_channels_are_not_twins() {
    heart a.wav 130
    sox a.wav copies.wav remix 1 1v-0.3 1 1
    reads 130 copies.wav
    says_nothing
    equal "$(cells median2_bpm)" ''
    sox a.wav right.wav remix 0 1
    reads 130 right.wav
    says 'no heartbeat on channel audio1'
    equal "$(cells median2_bpm)" ''
}

test_a_slow_heart_alone_may_be_the_mothers() {
    heart slow.wav 82 && heart low.wav 114
    reads 82 slow.wav
    says "mostly under 110 bpm.*the mother's heart"
    exits 0 ctg-hrv slow.wav
    says 'mostly under 110 bpm'
    reads 82 --subject adult slow.wav
    says_nothing
    reads 114 low.wav
    says_nothing
}

test_a_rate_called_fetal_outranks_one_that_is_not() {
    { echo 'time_s,baseline_bpm,HR (mother),FHR' && seq -f %g,135,80,140 0 0.25 5; } >a.csv
    exits 0 ctg-fhr --to 0.25 a.csv
    equal "$(cells fhr_bpm),$(cells fhr2_bpm),$(cells mhr_bpm)" 140.00,,80.00
    says 'baseline_bpm does not say whose rate it is'
    exits 0 ctg-fhr --to 0.25 --channels FHR,baseline_bpm a.csv
    equal "$(cells fhr_bpm),$(cells fhr2_bpm)" 140.00,135.00
}

test_no_heart_is_a_result() {
    sox -R -n -r 8000 -b 16 noise.wav synth 20 pinknoise
    sox -D -n -r 8000 -b 16 silence.wav trim 0 20
    exits 0 ctg-fhr --summary noise.wav silence.wav
    equal "$(cells lost_pct | xargs)" '100.00 100.00'
    equal "$(cells mean_bpm)" ''
}

test_a_cut_file_gives_what_it_holds() {
    heart a.wav 140 24
    sox a.wav a.flac && sox a.wav a.aiff && sox a.wav -r 22050 a.ogg
    for file in a.wav a.flac a.aiff a.ogg; do
        truncate -s $(($(stat -c %s $file) * 2 / 3)) $file
        reads 140 $file
        says "$file: warning: is cut short"
        between 12 "$(cells duration_s)" 16.5
    done
    exits 0 bash -c 'cat a.wav | ctg-fhr'
    says 'promises 24.000 s'
    exits 0 ctg-fhr --quiet --format json a.wav
    says_nothing
    equal "$(json 'len(records[0]["warnings"])')" 1
}

test_wrong_wav_sizes() {
    heart a.wav 140
    printf '\0\0\0\0' | dd of=a.wav bs=1 seek=40 conv=notrunc status=none
    reads 140 a.wav
    says 'does not give the length'
    equal "$(cells duration_s)" 12.00
    printf '\0\372\0\0' | dd of=a.wav bs=1 seek=40 conv=notrunc status=none
    exits 0 ctg-fhr a.wav
    says 'data follows the 8.000 s'
}

test_samples_that_are_no_numbers_are_missing() {
    heart a.wav 140 30
    sox a.wav -e float -b 32 float.wav
    head -c 96000 /dev/zero | tr '\0' '\377' |
        dd of=float.wav bs=1k seek=$((58 + 160000)) oflag=seek_bytes conv=notrunc status=none
    exits 0 ctg-fhr float.wav
    says 'not finite numbers, the first at 10.000 s'
    equal "$(awk -F, '$2 >= 11 && $2 <= 15 { print $5 }' out | sort -u)" lost
    near "$(awk -F, '$2 == 24 { print $3 }' out)" 140 2
}

test_what_is_no_audio_is_refused() {
    heart a.wav 140 2
    : >empty.wav
    head -c 44 a.wav >header.wav && head -c 30 a.wav >half_header.wav
    tail -c 9000 a.wav >headless.wav && cp headless.wav headless
    gzip -c a.wav | head -c 3000 >cut.wav.gz || true
    refuses 'empty.wav: is empty' ctg-fhr empty.wav
    refuses 'header.wav: holds a header and no samples' ctg-fhr header.wav
    refuses 'half_header.wav: cannot be read as audio' ctg-fhr half_header.wav
    refuses 'headless.wav: cannot be read as audio' ctg-fhr headless.wav
    refuses 'headless: is in no known format' ctg-fhr headless
    refuses 'gzip data is cut short' ctg-fhr cut.wav.gz
    equal "$(cat out)" ''
}

run_tests
