#!/usr/bin/env bash
# shellcheck source=cmd/tests/harness.sh
source "$(dirname "$0")/harness.sh"

# Prints the channels, rate and frames of a 16-bit file, as Python's own reader finds them.
wav_shape() {
    python3 -c '
import sys, wave
with wave.open(sys.argv[1]) as f:
    print(f.getnchannels(), f.getframerate(), len(f.readframes(-1)) // 2 // f.getnchannels())' "$1"
}

mean_bpm() {
    cells time_s "$1" | awk 'NR == 1 { first = $1 } END { print 60 * (NR - 1) / ($1 - first) }'
}

test_testdata_can_be_remade() {
    "$root/scripts/make-testdata" "$(dirname "$(command -v ctg-synth)")" made
    [[ -s made/doppler.wav && -s made/twins.twin.beats.csv ]]
    for file in made/*; do
        same_file "$file" "$testdata/${file#made/}"
    done
}

test_audio_and_truth_follow_the_options() {
    exits 0 ctg-synth --duration 0:10.5 --rate 11025 --baseline 120 --variability 0 \
        --accelerations 0 --decelerations 0 -o x.wav
    says_nothing
    equal "$(echo x.*)" "x.beats.csv x.events.csv x.wav"
    equal "$(wav_shape x.wav)" "1 11025 115763"
    equal "$(cells rr_ms x.beats.csv | sed 1d | sort -u)" 500.000
    equal "$(cells record x.beats.csv | uniq -c | xargs)" "21 x"
}

test_a_seed_fixes_the_bytes_through_a_pipe_too() {
    ctg-synth --seed 7 --duration 3 -o x.wav
    mkdir again
    ctg-synth --seed 7 --duration 3 --truth again/x | cat >piped
    same_file x.wav piped
    same_file x.beats.csv again/x.beats.csv
    ctg-synth --seed 8 --duration 3 >other
    exits 1 cmp x.wav other
}

test_noise_and_rate_leave_the_beats_alone() {
    ctg-synth --duration 5 -o x.wav
    ctg-synth --duration 5 --snr 0 --rate 8000 --knocks 900 --mother 0 -o y.wav
    equal "$(cells time_s x.beats.csv)" "$(cells time_s y.beats.csv)"
}

test_the_classic_methods_find_the_true_rate() {
    ctg-synth --duration 20 --baseline 155 --variability 1 --accelerations 0 --decelerations 0 \
        --sample-type float -o x.wav
    for method in acf pitch; do
        exits 0 ctg-fhr --method $method --summary x.wav
        near "$(cells median_bpm)" "$(mean_bpm x.beats.csv)" 2
    done
}

test_twins_and_mother_have_truth_of_their_own() {
    ctg-synth --duration 20 --fetuses 2 --baseline 160 --twin-baseline 110 --mother -6 \
        --mother-bpm 70 --variability 1 --accelerations 0 --decelerations 0 -o x.wav
    equal "$(wav_shape x.wav)" "2 4000 80000"
    near "$(mean_bpm x.beats.csv)" 160 3
    near "$(mean_bpm x.twin.beats.csv)" 110 3
    near "$(mean_bpm x.mother.beats.csv)" 70 6
    exits 0 ctg-synth --duration 1 -o x.wav
    says 'x.twin.beats.csv: .*left from before'
}

test_no_heart_is_all_signal_loss() {
    ctg-synth --duration 5 --fetuses 0 -o x.wav
    equal "$(cells time_s x.beats.csv)" ""
    equal "$(cells kind x.events.csv) $(cells start_s x.events.csv) $(cells end_s x.events.csv)" \
        "signal_loss 0.00 5.00"
}

test_abdominal_leads_follow_the_options() {
    exits 0 ctg-synth --signal abdominal --duration 8 --leads 3 --rate 500 -o x.edf
    says_nothing
    equal "$(echo x.*)" "x.beats.csv x.edf x.events.csv x.mother.beats.csv"
    exits 0 ctg-convert --info x.edf
    equal "$(cells label | xargs)" "Abdomen_1 Abdomen_2 Abdomen_3"
    equal "$(cells samples | sort -u)" 4000
}

test_premature_beats_are_labelled_and_listed() {
    ctg-synth --signal abdominal --leads 1 --rate 100 --duration 30 --baseline 120 --variability 0 \
        --accelerations 0 --decelerations 0 --ectopics 1500 --ventricular 0.5 -o x.edf
    paste <(cells label x.beats.csv) <(cells rr_ms x.beats.csv) | sed 1d >beats
    between 5 "$(grep -c '^[AV]' beats)" 22
    equal "$(cells type x.events.csv | cut -c 1 | tr av AV)" "$(grep -o '^[AV]' beats)"
    # Only a ventricular beat's pause makes up for its haste.
    awk '$1 != "N" && ($2 < 274 || $2 > 401) { exit 1 }
        $1 == "N" && ($2 - (label == "V" ? 1000 - rr : 500)) ^ 2 > 0.1 { exit 1 }
        { label = $1; rr = $2 }' beats
}

test_mistakes_are_refused_and_leave_no_file() {
    refuses doppler ctg-synth --signal radar -o x.wav
    refuses duration ctg-synth --duration 0 -o x.wav
    refuses rate ctg-synth --rate 4000.5 -o x.wav
    refuses 'no room' ctg-synth --accelerations 60 --decelerations 40 -o x.wav
    refuses 'with -o' ctg-synth x.wav
    refuses 'ending: wav' ctg-synth -o x.flac
    refuses 'ending: wav' ctg-synth -o x.wav.gz
    refuses 'nowhere/x.beats.csv: cannot write' ctg-synth --duration 1 --truth nowhere/x -o x.wav
    equal "$(echo *)" "err out"
}

test_a_failed_write_is_trouble() {
    refuses 'No space left' ctg-synth --duration 1 -o /dev/full
    refuses 'Broken pipe' bash -o pipefail -c 'ctg-synth | true'
    echo old >x.wav
    refuses 'x.wav: cannot write' bash -c 'ulimit -f 16; ctg-synth -o x.wav'
    equal "$(echo x.*) $(cat x.wav)" "x.wav old"
}

run_tests
