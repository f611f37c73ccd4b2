#!/usr/bin/env bash
# ctg-fhr on abdominal leads, against the truth of simulations.
# shellcheck source=cmd/tests/harness.sh
source "$(dirname "$0")/harness.sh"

simulate() {
    ctg-synth --signal abdominal --rate 250 --leads 2 --duration 15 "$@" -o x.edf
}

# Prints how many beats are missed, and how many are extra. An R wave peaks 21 ms after its truth.
errors() {
    awk 'NR == FNR { truth[n++] = $1 + 0.021; next }
        { for (i = 0; i < n; i++) if (!(i in used) && ($1 - truth[i]) ^ 2 < 0.03 ^ 2) { used[i]; hits++; break }; found++ }
        END { print n - hits, found - hits }' <(cells time_s x.beats.csv) <(cells time_s)
}

# A beat cut by either end of the recording may be missed.
finds_the_beats() {
    local missed extra
    read -r missed extra < <(errors)
    between 0 "$missed" 1
    equal "$extra" 0
}

mean_of() {
    awk '$1 != "" { sum += $1; n++ } END { print sum / n }'
}

test_labels_choose_the_source_and_the_mother_is_alongside() {
    simulate --mother-bpm 88 --mains 60 --hum 200 --rate 2000 --duration 10
    exits 0 ctg-fhr --beats x.edf
    says_nothing
    finds_the_beats
    exits 0 ctg-fhr x.edf
    near "$(cells mhr_bpm | mean_of)" "$(cells fhr_bpm x.mother.beats.csv | mean_of)" 1
}

test_slow_fast_and_ectopic_beats_survive_in_one_lead() {
    for rhythm in '--baseline 50 --duration 25' '--baseline 240' '--ectopics 1200 --ventricular 0'; do
        # shellcheck disable=SC2086 # Several options.
        simulate --leads 1 --snr 26 $rhythm
        exits 0 ctg-fhr --beats x.edf
        finds_the_beats
        equal "$(cells rr_ms | grep -c '^$')" 1
    done
}

test_a_ventricular_beat_is_found_or_lost_but_no_pause() {
    simulate --leads 3 --duration 25 --snr 26 --ectopics 1200 --ventricular 1
    between 6 "$(grep -c ',V$' x.beats.csv)" 20
    exits 0 ctg-fhr --beats x.edf
    read -r missed extra < <(errors)
    between 0 "$missed" 3 # Those that fall on the mother's beats.
    equal "$extra" 0
    between 450 "$(cells rr_ms | sort -n | tail -n 1)" 700
}

test_a_fetus_larger_than_the_mother_is_still_the_fetus() {
    simulate --fetal 10 --leads 1
    exits 0 ctg-fhr --beats x.edf
    finds_the_beats
}

test_without_a_fetus_all_is_lost() {
    for bpm in 70 140; do
        simulate --fetuses 0 --leads 1 --mother-bpm $bpm --snr 40
        exits 0 ctg-fhr x.edf
        equal "$(cells status | sort -u)" lost
        near "$(cells mhr_bpm | mean_of)" $bpm 6
        says "lost for 100% of the time: the mother's heart is seen, but no second heart; try"
    done
}

test_a_fetus_slower_than_its_mother_survives_its_own_variability() {
    for seed in 2 5 201; do
        simulate --baseline 50 --duration 40 --rate 500 --seed $seed
        exits 0 ctg-fhr --beats x.edf
        finds_the_beats
    done
}

test_heavy_ventricular_ectopy_is_not_made_regular() {
    for leads in 1 4; do
        simulate --leads $leads --rate 500 --seed 8 --duration 60 --ectopics 2000 --ventricular 1
        between 30 "$(grep -c ',V$' x.beats.csv)" 40
        exits 0 ctg-fhr --beats x.edf
        read -r missed extra < <(errors)
        between 0 "$missed" 8
        equal "$extra" 0
    done
}

# edit AWK: writes y.csv, the simulation with that statement applied to each row of samples.
edit() {
    ctg-convert x.edf | awk -F, -v OFS=, "BEGIN { srand(1) } NR > 1 { $1 } 1" >y.csv
}

# shellcheck disable=SC2016 # The fields are awk's.
test_a_warning_says_why_much_is_lost() {
    simulate --fetuses 0
    edit '$3 += 2000 * (rand() - 0.5)'
    exits 0 ctg-fhr y.csv
    says 'lead Abdomen_2 is noisy'
    edit '$2 = rand(); $3 = rand()'
    exits 0 ctg-fhr y.csv
    says 'no heartbeat is seen'
    simulate
    edit 'if ($1 > 7.5) $2 = $3 = ""'
    exits 0 ctg-fhr y.csv
    says 'lost for 5.% of the time: the leads are missing'
    simulate --fetal 20 --snr 8 --leads 1
    exits 0 ctg-fhr x.edf
    equal "$(cells status | sort -u)" lost
    says "cannot be told apart from the mother's"
}

test_twins_are_warned_of() {
    simulate --leads 4 --fetuses 2 --duration 30
    exits 0 ctg-fhr x.edf
    says 'second fetal heart.*twins'
}

# shellcheck disable=SC2016
test_windows_in_doubt_are_the_same_whatever_the_threads() {
    simulate --leads 1 --duration 250 --snr 20
    edit 'if ($1 % 60 > 20 && $1 % 60 < 35) $2 = 100 * rand()'
    ctg-fhr --beats -j 1 y.csv >one 2>one.err
    exits 0 ctg-fhr --beats -j 2 y.csv
    same_file one out
    same_file one.err err
    between 420 "$(wc -l <out)" 490
    # The rhythm is not carried on through the noise, which lasts for 120 beats.
    between 0 "$(cells time_s | awk '$1 % 60 > 21 && $1 % 60 < 34 { n++ } END { print n + 0 }')" 15
}

test_windows_join_whatever_the_threads_and_the_trace_is_that_of_the_beats() {
    simulate --leads 1 --duration 130
    exits 0 ctg-fhr --beats -j 3 x.edf
    finds_the_beats
    equal "$(cells rr_ms | grep -c '^$')" 1
    ctg-fhr out | cells fhr_bpm - >of_beats
    ctg-fhr -j 1 x.edf | cells fhr_bpm - | sed -n "1,$(wc -l <of_beats)p" >direct
    same_file of_beats direct
}

test_a_chest_or_scalp_lead_is_not_mixed_in() {
    simulate --leads 3 --duration 8
    ctg-convert x.edf | sed '1s/Abdomen_1/Direct_1/; 1s/Abdomen_2/AECG2/' >x.csv
    exits 0 ctg-fhr --signals s.csv x.csv
    equal "$(head -n 1 s.csv | tr , '\n' | grep fECG | xargs)" "fECG AECG2 (uV) fECG Abdomen_3 (uV)"
}

test_signals_are_written_whole_or_not_at_all() {
    simulate --duration 8
    exits 0 ctg-fhr --signals s.edf x.edf
    exits 0 ctg-convert --info s.edf
    equal "$(cells label | cut -d ' ' -f 1 | xargs)" "mECG mECG fECG fECG EMG EMG"
    equal "$(cells samples | sort -u)" 4000
    refuses 'is an input' ctg-fhr --signals x.edf x.edf
    refuses 'both -o and --signals' ctg-fhr --signals t.csv -o t.csv x.edf
    refuses 'one input' ctg-fhr --signals t.csv x.edf x.edf
    refuses 'ending' ctg-fhr --signals t.wav x.edf
    refuses 'abdominal leads' ctg-fhr --signals t.csv x.beats.csv
    [[ ! -e t.csv && ! -e t.wav ]]
}

test_what_the_method_needs_is_said() {
    simulate --rate 125 --duration 2
    refuses 'needs at least 200 Hz' ctg-fhr x.edf
    simulate --duration 2
    exits 0 ctg-fhr x.edf
    says 'needs at least 5 s'
    refuses 'source ecg' ctg-fhr --source abdominal --subject adult x.edf
}

run_tests
