#!/usr/bin/env bash
# ctg-hrv from the command line.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

intervals() {
    printf '%s\n' rr_ms "$@"
}

# sine SECONDS: intervals of 430 + 10 sin(2 pi 0.1 t) ms.
sine() {
    awk -v end="$1" 'BEGIN {
        print "time_s\n0"
        while (t < end) printf "%.6f\n", t += (430 + 10 * sin(0.6283185307 * t)) / 1000
    }'
}

test_columns_come_in_their_order() {
    sine 60 >in.csv
    exits 0 ctg-hrv --measures time in.csv
    equal "$(head -n 1 out)" record,start_s,end_s,n_intervals,mean_nn_ms,sdnn_ms,rmssd_ms,pnn50_pct,mean_bpm,min_bpm,max_bpm,lost_pct,rejected_pct,n_rejected
    says_nothing
    exits 0 ctg-hrv --measures dfa,poincare in.csv
    equal "$(head -n 1 out | cut -d, -f 14-)" sd1_ms,sd2_ms,dfa_alpha1,dfa_alpha2,n_rejected
}

test_no_difference_spans_a_gap() {
    intervals 400 410 10000 480 490 >rejected.csv
    printf '%s\n' time_s,rr_ms 0.4,400 0.81,410 1.3, 1.78,480 2.27,490 >lost.csv
    grep -v '^1.3' lost.csv >removed.csv
    exits 0 ctg-hrv rejected.csv lost.csv removed.csv
    equal "$(cells rmssd_ms | xargs)" '10.000 10.000 10.000'
    equal "$(cells pnn50_pct | xargs)" '0.000 0.000 0.000'
    equal "$(cells lost_pct | xargs)" '0.00 21.59 21.59'
}

test_cleaning_is_counted_listed_and_optional() {
    intervals 10000 10000 430 440 420 >in.csv
    exits 0 ctg-hrv in.csv
    equal "$(cells n_rejected) $(cells mean_nn_ms) $(cells sdnn_ms)" '2 430.000 10.000'
    equal "$(cells rejected_pct) $(cells min_bpm) $(cells max_bpm)" '93.94 136.36 142.86'
    says 'over 20% of the signal is rejected'
    exits 0 ctg-hrv --intervals in.csv
    equal "$(cells verdict | xargs)" 'none range range normal normal normal'
    exits 0 ctg-hrv --no-clean in.csv
    equal "$(cells n_rejected) $(cells mean_nn_ms)" '0 4258.000'
    exits 0 ctg-hrv --max-bpm 141 in.csv
    equal "$(cells mean_nn_ms)" 435.000
}

test_labels_decide_what_is_normal() {
    printf '%s\n' time_s,label 0,N 0.4,N 0.8,V 1.2,N 1.6,N 2.4,N 2.8,N 3.2,N >in.csv
    exits 0 ctg-hrv --intervals in.csv
    equal "$(cells verdict | xargs)" 'none normal label label normal normal normal normal'
    says_nothing
    exits 0 ctg-hrv --intervals --no-labels in.csv
    equal "$(cells verdict | xargs)" 'none normal normal normal normal outlier normal normal'
    tr V N <in.csv >detector.csv
    exits 0 ctg-hrv detector.csv
    says 'every beat is labelled normal.*--no-labels'
}

test_beats_of_low_quality_are_doubted() {
    printf '%s\n' time_s,rr_ms,quality 0,,0.1 0.4,400,0.5 0.8,400,0.7 >in.csv
    exits 0 ctg-hrv in.csv
    says 'quality.*overstate RMSSD'
    # At a quality of 0.9, errors add about 10 ms² to a square of 400, or of 16.
    awk 'BEGIN {
        print "time_s,quality"
        for (i = 0; now < 60; i++) printf "%.3f,0.9\n", now += 0.4 + i % 2 * (now < 30 ? 0.02 : 0.004)
    }' >in.csv
    exits 0 ctg-hrv --measures time in.csv
    says_nothing
    exits 0 ctg-hrv --measures time --window 20 in.csv
    says 'quality.*overstate RMSSD'
}

test_ectopic_beats_in_a_trace_are_doubted() {
    awk 'BEGIN { print "rr_ms"; for (i = 0; i < 450; i++) print i % 20 == 5 ? 280 : i % 20 == 6 ? 520 : 400 }' |
        ctg-fhr >in.csv
    exits 0 ctg-hrv in.csv
    says 'often broken by ectopic beats'
}

test_a_sine_has_its_power_and_peak() {
    sine 300 >in.csv
    for method in welch lomb; do
        exits 0 ctg-hrv --spectrum-method "$method" in.csv
        near "$(cells lf_ms2)" 50 0.5
        near "$(cells peak_hz)" 0.1 0.0005
        equal "$(cells spectrum_method)" "$method"
    done
    exits 0 ctg-hrv --spectrum in.csv
    near "$(awk -F, 'NR == 3 { step = $4 } { sum += $5 } END { print sum * step }' out)" 50 0.5
    exits 0 ctg-hrv --bands 0,0.03,0.06,0.2,1 in.csv
    near "$(cells mf_ms2)" 50 0.5
}

test_an_adult_has_other_bands_and_no_stv() {
    sine 300 >in.csv
    ctg-hrv -q --bands 0.0033,0.04,0.15,0.4 --measures spectrum in.csv >by_hand
    exits 0 ctg-hrv --subject adult in.csv
    equal "$(cells mf_ms2)$(cells stv_ms)" ''
    says 'defined for a fetus'
    exits 0 ctg-hrv --subject adult --measures spectrum in.csv
    same_file out by_hand
}

test_windows() {
    sine 150 >in.csv
    exits 0 ctg-hrv --window 60 in.csv
    equal "$(cells start_s | xargs)" '0.000 60.000 120.000'
    equal "$(cells n_intervals | awk '{ n += $1 } END { print n + 2 }')" "$(wc -l <in.csv)"
    equal "$(cells stv_minutes | xargs)" '1 1 0'
    says 'the last window is only 30\.. s long'
    exits 0 ctg-hrv --from 10 --window 1:00 --step 45 in.csv
    equal "$(cells start_s | xargs)" '10.000 55.000 100.000'
    exits 0 ctg-hrv --window 10 --step 100 in.csv
    equal "$(cells end_s | xargs)" '10.000 110.000'

    ctg-hrv -q in.csv >whole
    exits 0 ctg-hrv --window 60 --summary in.csv
    same_file out whole
    exits 0 ctg-hrv --window 60 --format json in.csv
    equal "$(json 'len(records[0]["rows"]), records[0]["summary"]["n_intervals"]')" \
        "(3, $(cells n_intervals whole))"
}

test_a_recording_and_its_beats_give_the_same_bytes() {
    ctg-synth --duration 70 --dropouts 120 -o in.wav
    ctg-fhr --beats in.wav >beats
    for options in --no-clean '--window 30 --step 20' --spectrum; do
        read -ra words <<<"$options"
        ctg-hrv -q "${words[@]}" <beats >piped
        exits 0 ctg-hrv "${words[@]}" in.wav
        same_file out piped
    done
    exits 0 ctg-hrv in.wav in.beats.csv
    near "$(cells mean_bpm | head -n 1)" "$(cells mean_bpm | tail -n 1)" 2
}

test_a_trace_gives_what_it_supports() {
    awk 'BEGIN {
        print "time_s,FHR (bpm),FHR2 (bpm)"
        for (i = 0; i < 2400; i++)
            printf "%.2f,%.2f,120\n", i / 4, i < 2160 ? 60000 / (430 + 10 * sin(i * 0.15707963)) : 0
    }' >in.csv
    exits 0 ctg-hrv in.csv
    equal "$(cells n_intervals)$(cells sdnn_ms)$(cells rmssd_ms)$(cells hf_ms2)$(cells sampen)" ''
    equal "$(cells end_s) $(cells lost_pct) $(cells stv_minutes)" '600.000 10.00 9'
    near "$(cells lf_ms2)" 50 0.5
    says 'a trace holds no beats'
    says 'twins, and the first is analysed.*--channels'
    ctg-fhr in.csv | ctg-hrv -q >piped
    same_file out piped
    exits 0 ctg-hrv --channels 2 in.csv
    equal "$(cells mean_bpm) $(cells stv_ms)" '120.00 0.000'
    refuses 'no intervals to list' ctg-hrv --intervals in.csv
}

test_too_little_is_empty_with_its_reason() {
    intervals 430 >one.csv
    exits 0 ctg-hrv one.csv
    equal "$(cells mean_nn_ms) $(cells sdnn_ms)$(cells rmssd_ms)$(cells lf_ms2)" '430.000 '
    for measure in SDNN RMSSD SD1 'DFA alpha1' entropy 'deceleration capacity' STV LTV spectrum; do
        says "no $measure.*: (it needs|they need)"
    done
    echo time_s,rr_ms >none.csv
    exits 0 ctg-hrv --window 60 none.csv
    equal "$(cells n_intervals) $(cells lost_pct)" '0 100.00'
}

test_a_constant_rate_has_no_made_up_structure() {
    awk 'BEGIN { print "time_s"; for (i = 0; i < 1000; i++) printf "%.6f\n", i * 3 / 7 }' >in.csv
    exits 0 ctg-hrv in.csv
    equal "$(cells sdnn_ms) $(cells stv_ms)" '0.000 0.000'
    equal "$(cells sampen)$(cells dfa_alpha1)$(cells lf_ratio)$(cells peak_hz)$(cells dc_ms)" ''
}

test_threads_change_nothing() {
    local seconds
    for seconds in 100 200 300 400 500 600; do
        sine "$seconds" >"$seconds.csv"
    done
    ctg-hrv -q ./*.csv >serial
    exits 0 ctg-hrv -j 4 ./*.csv
    same_file out serial
}

test_bad_input_is_named() {
    printf '%s\n' time_s 0 0.4 0.8 0.7 >unsorted.csv
    refuses 'unsorted.csv:5: .*not after the one before' ctg-hrv unsorted.csv
    printf '%s\n' time_s 0 0.4 0.4 >repeated.csv
    refuses 'repeated.csv:4: .*remove repeats' ctg-hrv repeated.csv
    printf '%s\n' rr 43 44 >unclear.csv
    refuses 'unclear.csv:2: the unit .* is unclear' ctg-hrv unclear.csv
    printf '%s\n' time_s,rr_ms 0.007,420 0.014,420 0.021,420 >minutes.csv
    exits 0 ctg-hrv minutes.csv
    says 'check the units of both'
    refuses 'holds events' ctg-hrv "$testdata/doppler.events.csv"
}

test_bad_options_are_named() {
    refuses "no group 'fractal'; choose from time" ctg-hrv --measures stv,fractal
    refuses "no group ''" ctg-hrv --measures stv,
    for bands in 0,1 0,0.1,0.2,0.3,0.4,0.5 '0,0.1,0.2,0.3,' 0,0.1,x,0.3; do
        refuses 'not four or five frequencies' ctg-hrv --bands "$bands"
    done
    refuses 'must rise' ctg-hrv --bands 0,0.2,0.1,0.5
    refuses 'must rise' ctg-hrv --bands 0,nan,0.1,0.5
    refuses '--step needs --window' ctg-hrv --step 10
    refuses 'choose one of' ctg-hrv --spectrum --intervals
    refuses 'leave out --window' ctg-hrv --intervals --window 60
}

run_tests
