#!/usr/bin/env bash
# ctg-fhr on sounds that can be read at two rates, or as either of two hearts.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# heart SOURCE OPTION...: makes a.wav, with no events unless they are asked for.
heart() {
    ctg-synth --quiet --signal "$1" --duration 30 --variability 1 --accelerations 0 \
        --decelerations 0 "${@:2}" -o a.wav
}

# gives SOURCE BPM OPTION...: a.wav gives that rate for most of its length, and no other.
gives() {
    exits 0 ctg-fhr --source "$1" --summary "${@:3}" a.wav
    near "$(cells min_bpm)" "$2" 6
    near "$(cells max_bpm)" "$2" 6
    between 0 "$(cells lost_pct)" 30
}

test_two_similar_sounds_are_one_slow_beat() {
    local source
    for source in doppler sound; do
        heart "$source" --similar-sounds --baseline 82 --systole 0.34
        gives "$source" 82
        says "the mother's heart"
        gives "$source" 82 --live
        exits 0 ctg-fhr --source "$source" --beats a.wav
        near "$(cells time_s | wc -l)" 41 3
    done
}

test_similar_sounds_at_a_usual_rate_are_not_halved() {
    local source
    for source in doppler sound; do
        heart "$source" --similar-sounds --baseline 140
        gives "$source" 140
        says_nothing
    done
}

test_a_short_systole_does_not_hide_a_slow_rate() {
    local source
    for source in doppler sound; do
        heart "$source" --baseline 62 --systole 0.2
        gives "$source" 62
    done
}

# At the nadir the bursts are evenly spaced, and only the course of the rate tells.
test_a_deceleration_is_followed_to_its_depth() {
    heart doppler --duration 200 --similar-sounds --systole 0.38 --contractions 18 --dip-share 1 \
        --dip-depth 62 --dip-length 70
    exits 0 ctg-fhr --summary a.wav
    near "$(cells min_bpm)" 78 5
    between 0 "$(cells max_bpm)" 150
    exits 0 ctg-events a.wav
    equal "$(cells kind | grep -c deceleration)" 1
}

# As the two sounds become evenly spaced, the reading passes from slow to fast through doubt.
test_a_rate_that_cannot_be_told_is_not_ok_until_the_range_says() {
    local systole doubtful
    for systole in $(seq 0.296 0.001 0.306); do
        heart sound --similar-sounds --baseline 96 --systole "$systole"
        exits 0 ctg-fhr --source sound a.wav
        doubtful=$(awk -F, '$5 == "artefact" && $3 == "" && $6 != "" { n++ } END { print n + 0 }' out)
        ((doubtful < 40)) || break
    done
    between 40 "$doubtful" 120
    says 'either about 9[567] or 19[0-4] bpm.*--min-bpm or --max-bpm'
    exits 0 ctg-fhr --source sound --max-bpm 150 a.wav
    between "$doubtful" "$(cells fhr_bpm | grep -c '^9[4-8]\.')" 120
    exits 0 ctg-fhr --source sound --min-bpm 150 a.wav
    between "$doubtful" "$(cells fhr_bpm | grep -c '^19[0-7]\.')" 120
}

test_two_hearts_are_warned_of_if_the_one_given_may_be_the_mothers() {
    local source
    for source in doppler sound; do
        heart "$source" --mother 12 --mother-bpm 118
        exits 0 ctg-fhr --source "$source" a.wav
        says "two hearts are detected, at about 1[12][0-9] and 1[34][0-9] bpm.*may be the mother's"
        heart "$source" --mother 3 --mother-bpm 120 --baseline 85
        exits 0 ctg-fhr --source "$source" a.wav
        says 'two hearts are detected, at about 8[0-9] and 1[12][0-9] bpm'
    done
}

test_one_heart_or_a_plain_fetus_beside_the_mother_needs_no_warning() {
    heart doppler --baseline 120
    gives doppler 120
    says_nothing
    heart doppler --mother 6 --baseline 145
    gives doppler 145
    says_nothing
}

run_tests
