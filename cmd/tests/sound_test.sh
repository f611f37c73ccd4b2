#!/usr/bin/env bash
# ctg-fhr --source sound, and ctg-synth --signal sound.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

steady() {
    ctg-synth --quiet --signal sound --duration 20 --variability 0 --accelerations 0 \
        --decelerations 0 "$@" -o a.wav
}

# hears BPM OPTION...: a.wav gives that rate nearly throughout.
hears() {
    exits 0 ctg-fhr --source sound --summary "${@:2}" a.wav
    near "$(cells min_bpm)" "$1" 4
    near "$(cells max_bpm)" "$1" 4
    between 0 "$(cells lost_pct)" 20
}

test_two_sounds_make_one_beat_at_any_rate() {
    local bpm
    for bpm in 60 100 140 210; do
        steady --baseline "$bpm"
        hears "$bpm"
    done
}

test_any_sampling_rate_and_live() {
    local rate
    for rate in 333 8000; do
        steady --rate "$rate"
        hears 140
        hears 140 --live
    done
}

test_beats_fall_on_the_first_sound() {
    ctg-synth --signal sound --duration 20 --snr 20 -o a.wav
    exits 0 ctg-fhr --source sound --beats a.wav
    near "$(cells time_s | wc -l)" "$(cells time_s a.beats.csv | wc -l)" 2
    local true_s
    true_s=$(cells time_s a.beats.csv | sed -n 20p)
    near "$(cells time_s | awk -v t="$true_s" '$1 > t { print $1 - t; exit }')" 0.035 0.02
}

test_an_array_is_one_heart_heard_by_its_best_microphone() {
    steady --microphones 6 --snr 0
    hears 140
    equal "$(cells median2_bpm)" ''
    exits 0 ctg-fhr --source sound --summary --channels 1,2 a.wav
    equal "$(cells lost_pct)" 100.00
}

test_the_mother_does_not_take_over() {
    steady --mother 6
    hears 140
}

test_noise_has_no_rate() {
    ctg-synth --signal sound --fetuses 0 --duration 120 --microphones 2 --rate 333 -o a.wav
    exits 0 ctg-fhr --source sound --summary a.wav
    equal "$(cells lost_pct)" 100.00
}

test_a_label_selects_it_and_blocks_and_a_dead_microphone_do_not_matter() {
    steady --rate 400 --microphones 2
    ctg-convert a.wav | sed '1s/.*/time_s,PCG1,PCG2/' >a.csv
    exits 0 ctg-fhr --format json a.csv
    equal "$(json 'records[0]["source"]')" sound
    ctg-fhr --beats a.csv >from_table
    ctg-fhr --beats --source sound a.wav >from_audio
    same_file from_table from_audio
    awk -F, -v OFS=, 'NR > 2000 { $3 = "" } 1' a.csv >dead.csv
    exits 0 ctg-fhr --summary dead.csv
    near "$(cells median_bpm)" 140 1
    between 0 "$(cells lost_pct)" 10
}

test_twins_are_not_simulated() {
    refuses 'one fetus' ctg-synth --signal sound --fetuses 2 -o a.wav
}

run_tests
