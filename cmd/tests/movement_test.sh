#!/usr/bin/env bash
# ctg-movement on simulations, and on typed tables whose answers are worked out by hand.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# starts KIND [FILE]
starts() {
    awk -F, -v kind="$1" '$2 == kind { print $3 }' "${2:-out}" | xargs
}

# finds_truth FILE SLACK: ./out has the movements of a simulation's events, each within SLACK s.
finds_truth() {
    local -a wanted found
    read -ra wanted < <(starts movement "$1")
    read -ra found < <(starts movement)
    between 2 "${#wanted[@]}" 100
    equal "${#found[@]}" "${#wanted[@]}"
    for i in "${!wanted[@]}"; do
        near "${found[i]}" "${wanted[i]}" "$2"
    done
}

scene=(--seed 18 --duration 36 --movements 200 --maternal-motions 40)

test_each_source_is_told_by_its_labels_and_finds_the_truth() {
    local file
    for file in array.edf accel.edf abdominal.edf doppler.wav; do
        ctg-synth -q --signal "${file%.*}" "${scene[@]}" -o $file
        exits 0 ctg-movement --format json $file
        case $file in
        array.* | abdominal.*) says "may count the mother's muscles" ;;
        *) says_nothing ;;
        esac
        equal "$(json 'records[0]["summary"]["source"]')" "${file%.*}"
        mv out json
        exits 0 ctg-movement json
        finds_truth "${file%.*}.events.csv" 1
        equal "$(starts maternal_motion | wc -w)" "$(starts maternal_motion "${file%.*}.events.csv" | wc -w)"
        exits 0 ctg-compare "${file%.*}.events.csv" $file --require 'f1==1'
    done
}

test_one_lead_goes_all_the_way_to_the_response() {
    ctg-synth -q --signal abdominal --leads 1 --rate 500 "${scene[@]}" -o lead.edf
    exits 0 ctg-movement --method emg lead.edf
    finds_truth lead.events.csv 1
    ctg-fhr --beats lead.edf >beats.csv
    ctg-movement lead.edf | ctg-movement --response --response-window 10 --heart beats.csv >piped
    exits 0 ctg-movement --response --response-window 10 lead.edf
    same_file out piped
    between 110 "$(cells after_fhr_bpm | head -n 1)" 180
}

test_an_array_by_order_live_and_through_a_pipe() {
    ctg-synth -q --signal array "${scene[@]}" -o belt.edf
    ctg-convert belt.edf | sed '1s/up/a/; 1s/down/b/; 1s/left/c/; 1s/right/d/; 1s/middle/e/' >belt.csv
    refuses 'give --source, one of array' ctg-movement belt.csv
    refuses 'needs channels labelled up' ctg-movement --source array belt.csv
    ctg-movement --source array --channels 1,2,3,4,5 belt.csv >whole
    exits 0 ctg-movement --live --source array --channels 1,2,3,4,5 belt.csv
    same_file out whole
    finds_truth belt.events.csv 1

    ctg-movement --summary --no-response belt.edf | cut -d, -f3- >direct
    ctg-movement belt.edf | ctg-movement --summary --no-response | cut -d, -f3- >piped
    same_file direct piped
    exits 0 ctg-movement --from 10 --to 25 belt.edf
    grep -q '^belt,recording,10.00,25.00,' out
    exits 0 ctg-movement --channels up,down,left,middle belt.edf
    says "electrode 'right' is missing"
    refuses "no electrode 'up'" ctg-movement --method classic --channels 2,3,4,5 belt.edf
    refuses 'method emg is for source abdominal' ctg-movement --method emg belt.edf
    refuses 'cannot take a band' ctg-movement --band 110,120 belt.edf
    refuses 'ends before 99 s' ctg-movement --from 99 belt.edf
}

# inertial_table HEADER: two gyroscopes in raw counts at uneven times, with kicks at 20, 45 and 70 s,
# and a last column that is 1 around 60 s.
inertial_table() {
    awk -v header="$1" 'BEGIN { print header; seed = 1
        for (t = 0; t < 90; t += 0.033 + seed % 3 / 1000) {
            printf "%.3f", t
            for (c = 0; c < 6; c++) {
                seed = seed * 16807 % 2147483647
                is_kick = c == 1 && t % 25 >= 20 && t % 25 < 20.4
                printf ",%d", 500 * c + seed % 41 + (is_kick ? 400 * sin(19 * t) : 0)
            }
            print "," (t > 60 && t < 61 ? seed % 2 : 0)
        } }'
}

test_inertial_sensors_are_read_as_they_come() {
    local last
    printf '%s\n' record,kind,start_s imu,movement,{20,45,70} >kicks.csv
    for last in label marker movement; do
        inertial_table "time,gx1,gy1,gz1,gx2,gy2,gz2,$last" >imu.csv
        exits 0 ctg-movement imu.csv
        finds_truth kicks.csv 0.3
        equal "$(grep -c "'$last'" err || true)" 0
    done
    inertial_table time,c1,c2,c3,c4,c5,c6,label >plain.csv
    exits 0 ctg-movement --source accel --channels 1,2,7 plain.csv
    says "channel 'label' is left out"
    exits 0 ctg-movement --channels gx1,gy1,gz1 imu.csv
    says 'with one sensor'
}

test_presses_are_compared_with_an_allowance_for_delay() {
    local presses
    inertial_table time,gx1,gy1,gz1,gx2,gy2,gz2,marker >imu.csv
    # The first is pressed twice, the second comes before its kick, and the third is 3 s late.
    printf '%s\n' time_s 21 22.5 43 73 >times.csv
    printf '%s\n' kind,start_s,end_s press,21,21 press,22.5,22.5 press,43,43 press,73,73 >events.csv
    for presses in times.csv events.csv; do
        exits 0 ctg-compare $presses imu.csv
        equal "$(cells kind) $(cells n_reference) $(cells n_test) $(cells matched)" 'movement 3 3 2'
        near "$(cells start_bias_s)" -2 0.3
        mv out direct
        ctg-movement -q imu.csv >found.csv
        exits 0 ctg-compare --as movements $presses found.csv
        equal "$(cut -d, -f2- out)" "$(cut -d, -f2- direct)"
    done
    exits 0 ctg-compare --source accel --press-delay 1 --press-gap 0 --to 60 times.csv imu.csv
    equal "$(cells n_reference) $(cells n_test) $(cells matched)" '3 2 1'
    exits 0 ctg-report --compare --source accel --press-delay 1 --press-gap 0 --to 60 \
        --require 'matched==1' --require 'sensitivity<0.4' -o presses.svg times.csv imu.csv
    exits 0 ctg-compare --reference-source marker --test-source accel imu.csv
    equal "$(cells n_reference) $(cells n_test) $(cells matched)" '1 3 0'
    refuses 'gives movements' ctg-compare --source accel --window 10 times.csv imu.csv
}

test_channels_that_fail_together_get_one_warning() {
    ctg-synth --signal accel --duration 60 --sensors 2 -o sensors.edf
    ctg-convert sensors.edf | awk -F, -v OFS=, 'NR > 1 && $1 >= 20 && $1 < 25 { $2 = $3 = $4 = "" } 1' >gap.csv
    exits 0 ctg-movement --source accel gap.csv
    says "channels '[^']*', '[^']*', '[^']*' are missing, first at 20"
    equal "$(matches missing err)" 1
}

test_presses_are_joined_counted_and_timed() {
    printf '%s\n' time_s 100 101 400 1000 >presses.csv
    exits 0 ctg-movement --source marker --to 1800 presses.csv
    equal "$(starts movement)" '100.00 400.00 1000.00'
    equal "$(cells interval_s | xargs)" '300 600'
    exits 0 ctg-movement --source marker --to 1800 --summary --no-response presses.csv
    equal "$(cells movements_per_hour) $(cells longest_still_s) $(cells alert)" '6.0 800.00 '
    exits 0 ctg-movement --source marker presses.csv
    says 'give --to'
}

test_lost_time_is_not_stillness() {
    printf '%s\n' kind,start_s,end_s recording,0,1000 movement,10,20 movement,50,60 \
        signal_loss,80,680 maternal_motion,700,720 movement,900,910 movement,920,930 >events.csv
    local alert=(--alert-count 2 --alert-time 100)
    # The window loses the first movement at 110 s of usable time: 80, then 20, then 10 more.
    exits 0 ctg-movement "${alert[@]}" events.csv
    equal "$(starts reduced_movement)" '730.00 920.00 1000.00'
    equal "$(cells interval_s | xargs)" '40 20'
    exits 0 ctg-movement "${alert[@]}" --summary events.csv
    says 'no fetal heart rate'
    equal "$(cells signal_s) $(cells longest_still_s) $(cells moving_pct)" '380.00 200.00 10.53'
    equal "$(cells alert) $(cells alert_s)" 'yes 730.00'
    exits 0 ctg-movement --alert-count 2 --alert-time 500 --summary events.csv
    equal "$(cells alert)" no
}

# Intervals of 420 and 440 ms by turns, and of 350 and 390 ms from 300 to 331 s.
beats() {
    awk 'BEGIN { print "time_s"
        for (t = 0; t < 600; t += t >= 299.9 && t < 331 ? (i++ % 2 ? 0.35 : 0.39) : (i++ % 2 ? 0.42 : 0.44))
            printf "%.3f\n", t }' >beats.csv
}

test_the_response_to_a_stimulus() {
    beats
    exits 0 ctg-movement --stimulus 5:00.3,590 --stimulus 100 beats.csv
    equal "$(cells start_s | xargs)" '100.00 300.30 590.00'
    equal "$(cells accelerated | xargs)" 'no yes'
    equal "$(cells after_fhr_bpm | tail -n 1)" ''
    sed -i '2d;4d' out
    near "$(cells rest_fhr_bpm)" '60000 / 430' 0.3
    near "$(cells after_fhr_bpm)" '60000 / 370' 0.7
    near "$(cells sdnn_change_ms)" '20 - 10' 1.5
    near "$(cells rmssd_change_ms)" '40 - 20' 1.5
}

test_rest_keeps_clear_of_other_movements() {
    beats
    printf '%s\n' kind,start_s,end_s recording,0,600 movement,20,21 movement,250,255 \
        movement,300,302 >events.csv
    exits 0 ctg-movement --response --heart beats.csv events.csv
    equal "$(cells rest_start_s | tr '\n' ,)" ',220.00,220.00,'
    exits 0 ctg-movement --response --rest-search 20 --heart beats.csv events.csv
    equal "$(cells rest_start_s | xargs)" 220.00
    exits 0 ctg-movement --summary --heart beats.csv events.csv
    equal "$(cells judged) $(cells accelerated_pct) $(cells responses)" '3 33.3 2'
    near "$(cells fhr_change_bpm)" '(60000 / 370 - 60000 / 430) / 2' 0.5
    cp events.csv other.csv
    refuses "holds no record 'events'" ctg-movement --response --heart beats.csv events.csv other.csv
    refuses 'give --heart' ctg-movement --response events.csv
    refuses 'is an input' ctg-movement --response --heart beats.csv -o beats.csv events.csv
}

test_a_heart_from_another_file_is_never_stale_or_anothers() {
    beats
    mkdir cohort
    printf '%s\n' kind,start_s,end_s recording,0,600 movement,300,302 >cohort/a.csv
    refuses "holds no record 'a'" ctg-movement --response --heart beats.csv cohort
    local run=(ctg-movement --response --heart beats.csv --out-dir results --resume cohort/a.csv)
    exits 0 "${run[@]}"
    exits 0 "${run[@]}"
    says 'already done'
    near "$(cells rest_fhr_bpm results/a.csv)" '60000 / 430' 2
    { echo time_s && seq 0 0.5 600; } >beats.csv
    exits 0 "${run[@]}"
    near "$(cells rest_fhr_bpm results/a.csv)" 120 0.1
}

test_a_marker_column_gives_the_same_from_a_monitor_and_from_its_trace() {
    ctg-synth --signal trace --duration 10:00 --movements 40 --felt 1 -o monitor.csv
    exits 0 ctg-movement monitor.csv
    finds_truth monitor.events.csv 1.7
    ctg-compare -q monitor.events.csv monitor.csv --require 'f1==1' >figures.csv
    ctg-fhr monitor.csv | ctg-movement --live >piped
    same_file out piped
    ctg-fhr monitor.csv | ctg-movement -q --response >piped
    exits 0 ctg-movement --response monitor.csv
    says 'no SDNN'
    same_file out piped
    cut -d, -f"$(head -n 1 monitor.csv | tr , '\n' | grep -nxE 'time_s|marker' | cut -d: -f1 | paste -sd,)" \
        monitor.csv >button.csv
    exits 0 ctg-movement button.csv
    finds_truth monitor.events.csv 1.7
}

test_live_prints_the_alert_while_the_input_is_open() {
    local tries
    mkfifo feed
    ctg-movement -q --live --alert-count 1 --alert-time 60 feed >out &
    exec 3>feed
    awk 'BEGIN { print "time_s,fhr_bpm,status,marker"
        for (i = 0; i < 4000; i++) printf "%.2f,140,ok,%d\n", i / 4, i == 40 }' >&3
    for ((tries = 0; tries < 600; tries++)); do
        grep -q raised out && break
        sleep 0.05
    done
    equal "$(starts movement) $(starts reduced_movement)" '10.00 70.00'
    exec 3>&-
    wait
}

test_silence_is_lost_and_not_still() {
    ctg-synth --fetuses 0 --duration 20 -o noise.wav
    exits 0 ctg-movement --summary --alert-time 10 noise.wav
    equal "$(cells signal_s),$(cells movements_per_hour),$(cells alert)" '0.00,,'
}

test_bad_options_are_named() {
    beats
    refuses "no source 'sonar'; choose from array" ctg-movement --source sonar beats.csv
    refuses 'not 9 numbers' ctg-movement --weights 0.5,0.5 beats.csv
    refuses 'weights sum to 1.8' ctg-movement --weights .2,.2,.2,.2,.2,.2,.2,.2,.2 beats.csv
    refuses "'soon' is not a time" ctg-movement --stimulus 10,soon beats.csv
    refuses 'leave out --live' ctg-movement --live --response beats.csv
    refuses 'give --response' ctg-movement --heart beats.csv beats.csv
    refuses 'no marker or movement column' ctg-movement beats.csv
    refuses 'needs a raw recording' ctg-movement --source doppler beats.csv
}

run_tests
