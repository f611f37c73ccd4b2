#!/usr/bin/env bash
# ctg-events on simulated traces: its events, and each guideline rule on both sides of its threshold.
# shellcheck disable=SC2016 # The actions of `edit` are awk.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# trace MINUTES OPTION...: writes t.csv, with no event that is not asked for.
trace() {
    ctg-synth --signal trace --duration $(($1 * 60)) --accelerations 0 --decelerations 0 \
        --variability 2.5 "${@:2}" >t.csv
}

# labour MINUTES TYPE OPTION...: every contraction brings a deceleration.
labour() {
    trace "$1" --contractions 24 --dip-share 1 --dip-type "$2" --dip-length 100 --dip-depth 35 "${@:3}"
}

# one_dip SECONDS OPTION...: a single deceleration, in the middle of half an hour.
one_dip() {
    trace 30 --contractions 2 --dip-share 1 --dip-length "$1" --dip-depth 40 "${@:2}"
}

# edit ACTION: runs an awk action on each row of t.csv, whose time is t and whose rate is $2.
edit() {
    awk -F, -v OFS=, "NR > 1 { t = \$1; $1 } { print }" t.csv >edited.csv
    mv edited.csv t.csv
}

# is GUIDELINE CATEGORY RULE [OPTION...]: the summary of t.csv has that category by that rule.
is() {
    exits 0 ctg-events --summary "${@:4}" t.csv
    also "$1" "$2" "$3"
}

# also GUIDELINE CATEGORY RULE: so has the summary in ./out.
also() {
    local names values i
    { IFS=, read -ra names && IFS=, read -ra values; } <out
    for ((i = 0; i < ${#names[@]} - 1; i++)); do
        [[ ${names[i]} != "$1" ]] || break
    done
    [[ "${values[i]}: ${values[i + 1]}" == "$2: "*"$3"* ]] ||
        fail "$1 is '${values[i]}: ${values[i + 1]}', not '$2: $3'"
}

# only KIND [OPTION...]: leaves the events of that kind of t.csv in ./out.
only() {
    ctg-events --quiet "${@:2}" t.csv | awk -F, -v kind="$1" 'NR == 1 || $2 == kind' >out
}

count() {
    cells kind | wc -l
}

test_a_deceleration_is_measured() {
    trace 30 --contractions 2 --dip-share 1 --dip-type late --dip-length 110 --dip-depth 40 \
        --variability 0 --truth truth
    local peak_s
    peak_s=$(awk -F, '$2 == "contraction" { print ($3 + $4) / 2 }' truth.events.csv)
    only contraction
    near "$(cells peak_s)" "$peak_s" 2
    near "$(cells uterine_amplitude)" 45 6
    peak_s=$(cells peak_s)
    only deceleration
    equal "$(cells type) $(cells fetus) $(cells contraction_s)" "late 1 $peak_s"
    near "$(cells lag_s)" 35 2
    near "$(cells amplitude_bpm)" 40 1
    near "$(cells rate_bpm)" 100 1
    near "$(cells area_bpm_s)" '40 * 110 / 2' 60
    near "$(cells start_s)" "$peak_s + 35 - 55" 8
    near "$(cells end_s)" "$peak_s + 35 + 55" 8
}

test_decelerations_have_types() {
    local case
    for case in 'variable variable' 'early early' 'late late' 'early early --dip-length 72' \
        'early variable --dip-length 54' 'late early --dip-lag 10' 'late late --dip-lag 20' \
        'late unknown --no-toco' 'variable variable --no-toco'; do
        read -ra words <<<"$case"
        labour 10 "${words[0]}" --variability 0.5 "${words[@]:2}"
        only deceleration
        equal "$case: $(cells type | sort -u)" "$case: ${words[1]}"
    done
    one_dip 170
    only deceleration
    equal "$(cells type)" variable
    only deceleration --prolonged nichd
    equal "$(cells type)" prolonged
    one_dip 190
    only deceleration
    equal "$(cells type)" prolonged
}

test_the_literal_rule_needs_15_bpm_and_15_s() {
    local case depth length found
    for case in '14 40 0' '16 40 4' '30 11 0' '30 18 4'; do
        read -r depth length found <<<"$case"
        labour 10 variable --variability 0 --dip-depth "$depth" --dip-length "$length"
        only deceleration --method guideline
        equal "$case: $(count)" "$case: $found"
    done
}

test_accelerations_are_smaller_before_32_weeks() {
    local method
    trace 20 --variability 0.3
    edit 'if (t % 300 >= 100 && t % 300 < 125) $2 += 12'
    for method in expert guideline; do
        only acceleration --method $method --weeks 32
        equal "$(count)" 0
        only acceleration --method $method --weeks 31.9
        equal "$(count)" 4
    done
}

test_the_non_stress_test() {
    trace 45
    edit 'if (t >= 300 && t < 330 || t >= 1560 && t < 1590) $2 += 25'
    is nst nonreactive 'no two accelerations'
    is nst 'not assessable' 'under 40 min' --to 39:00
    edit 'if (t >= 2700 - 60 && t < 2700 - 30) $2 += 25'
    is nst reactive 'two accelerations within 20 min'
    near "$(cells nst_s)" 2670 10
}

test_baseline_rules() {
    local case bpm figo nichd
    for case in '98 pathological II' '102 suspicious II' '108.6 suspicious I' '112 normal I' \
        '158 normal I' '161.4 suspicious I' '165 suspicious II'; do
        read -r bpm figo nichd <<<"$case"
        trace 12 --baseline "$bpm" --variability 0 --sinusoid 10 --sinusoid-cycles 2
        is figo "$figo" baseline
        also nichd "$nichd" baseline
        near "$(cells baseline_bpm)" "$bpm" 0.3
    done
}

# A sine wave of two cycles a minute has a known bandwidth, and is not sinusoidal in either guideline.
wave() {
    trace "$1" --variability 0 --sinusoid "$2" --sinusoid-cycles 2 "${@:3}"
}

test_variability_rules() {
    wave 12 4.5
    is figo suspicious 'under 5'
    also nichd II minimal
    wave 12 6.2
    is figo normal ''
    also nichd I ''
    wave 12 24
    is figo normal ''
    also nichd I ''
    near "$(cells variability_bpm)" 24 0.5
    wave 12 1.5
    is nichd II 'absent variability'
    wave 52 4
    is figo pathological 'reduced variability over 50 min'
    is figo suspicious 'under 5' --to 49:00
    wave 32 27
    is figo pathological 'increased variability over 30 min'
    also nichd II marked
    is figo suspicious 'over 25' --to 29:00
}

test_sinusoidal_rules() {
    local cycles
    trace 32 --variability 1 --sinusoid 12
    is figo pathological 'sinusoidal pattern over 30 min'
    is figo suspicious sinusoidal --to 29:00
    is nichd III sinusoidal --to 21:00
    is nichd II sinusoidal --to 19:00
    only sinusoidal
    near "$(cells amplitude_bpm)" 12 0.5
    for cycles in 2.7:0 3.1:1 4.9:1 5.3:0; do
        trace 12 --variability 1 --sinusoid 12 --sinusoid-cycles "${cycles%:*}"
        only sinusoidal
        equal "$(count)" "${cycles#*:}"
    done
    trace 12 --variability 0.3 --sinusoid 4
    only sinusoidal
    equal "$(count)" 0
}

test_repetitive_deceleration_rules() {
    labour 40 variable --dip-length 50 --dip-share 0.35
    is figo normal 'no repetitive'
    also nichd II 'variable deceleration'
    labour 40 variable --dip-length 50 --dip-share 0.7
    is figo suspicious repetitive
    labour 40 early --dip-length 110 --variability 3 --dip-depth 45
    is figo suspicious repetitive
    also nichd I ''
    labour 36 late
    is figo pathological 'late or prolonged decelerations over 30 min'
    is figo suspicious repetitive --to 29:00
    also nichd II 'late deceleration'
    labour 50 late --dip-share 0.35
    is figo normal ''
    labour 26 late --variability 1
    is figo pathological 'over 20 min with reduced variability'
    is figo suspicious repetitive --to 19:00
    trace 50 --contractions 9 --dip-share 1 --dip-length 200
    is figo pathological 'late or prolonged decelerations over 30 min'
}

test_long_deceleration_rules() {
    one_dip 285
    is figo normal ''
    also nichd II prolonged
    one_dip 315
    is figo pathological 'deceleration over 5 min'
    one_dip 540
    is figo pathological 'deceleration over 5 min'
    one_dip 110
    is nichd II 'variable deceleration'
    one_dip 240 --variability 0.8
    is figo pathological 'over 3 min in a deceleration'
    one_dip 190 --variability 0.8
    is figo suspicious 'variability under 5'
    trace 30
    edit 'if (t > 1400) $2 -= 50'
    is figo pathological 'deceleration over 5 min'
}

test_category_three_needs_absent_variability() {
    labour 22 late --variability 0.2
    is nichd III 'recurrent late'
    labour 22 late --variability 1.2
    is nichd II 'late deceleration'
    labour 22 late --variability 0.2 --dip-share 0.3
    is nichd II 'late deceleration'
    labour 22 variable --variability 0.2 --dip-length 50
    is nichd III 'recurrent variable'
    trace 12 --variability 0.2 --baseline 104
    is nichd III bradycardia
    trace 12 --variability 0.2 --baseline 112
    is nichd II 'absent variability'
}

test_tachysystole_is_over_five_in_ten_minutes() {
    trace 40 --contractions 29
    only tachysystole
    equal "$(count)" 0
    trace 40 --contractions 33
    only tachysystole
    equal "$(count)" 1
    exits 0 ctg-events --summary t.csv
    near "$(cells contractions_per_10min)" 5.5 0.2
}

test_crowded_decelerations_are_not_taken_for_the_baseline() {
    labour 30 variable --dip-length 110 --baseline 170
    is figo suspicious repetitive
    near "$(cells baseline_bpm)" 170 2
    is figo 'not assessable' 'two levels' --contractions none
    also nst 'not assessable' 'two levels'
}

test_too_little_signal_is_never_normal() {
    trace 30
    is figo normal ''
    is figo 'not assessable' 'under 10 min' --to 9:50
    also nichd 'not assessable' ''
    edit 'if (t % 100 < 17) $2 = ""'
    is figo normal ''
    also nichd I ''
    edit 'if (t % 100 < 23) $2 = ""'
    is figo 'not assessable' 20%
    also nichd 'not assessable' 20%
    trace 60
    edit 'if (t > 1000 && t < 1400) $2 = ""'
    is figo 'not assessable' 'without a baseline'
    only signal_loss
    equal "$(cells start_s) $(cells end_s) $(cells type)" '1000.25 1400.00 lost'
    trace 30 --fetuses 0
    is figo 'not assessable' 50%
    says 'too little signal for a baseline'
    equal "$(cells decelerations)$(cells baseline_bpm)" ''
    head -n 3 t.csv | exits 0 ctg-events --summary
}

test_every_tool_counts_the_same_loss() {
    local tool
    # Of 2,401 rows, 151 are lost alone and 200 are the mother's.
    awk 'BEGIN {
        print "time_s,fhr_bpm,status,raw_bpm"
        for (i = 0; i <= 2400; i++)
            print i / 4 (i % 16 == 0 ? ",,lost," : i % 16 < 9 && i < 400 ? ",,maternal,80" : ",140,ok,")
    }' >t.csv
    for tool in fhr hrv events; do
        exits 0 ctg-$tool --summary t.csv
        equal "$tool $(cells lost_pct)" "$tool 14.62"
    done
}

test_what_the_lack_of_toco_hides_is_said() {
    labour 40 late --no-toco
    is figo suspicious 'by their number'
    also nichd II 'may be late'
    says 'no toco'
    equal "$(cells contractions)$(cells late)" ''
    grep -q 'no uterine signal' out
    labour 40 late
    edit '$3 = 0'
    is figo suspicious 'by their number'
    labour 20 late --no-toco --contractions 9
    is figo 'not assessable' 'without contractions'
    also nichd 'not assessable' 'early or late'
    trace 30 --no-toco
    is figo normal ''
}

test_ectopic_beats_bring_a_caveat() {
    # Each is a short interval and its pause, as a rate taken beat by beat has them.
    local ectopic='if (t >= 900 && t % 15 == 0) $2 *= 1.4; if (t >= 900 && t % 15 == 0.25) $2 *= 0.8'
    trace 30 --contractions 24
    edit "$ectopic"
    exits 0 ctg-events --window 15:00 t.csv
    equal "$(cells caveat | cut -c1-16 | paste -sd/)" '/irregular rhythm'
    says 'often broken by ectopic beats'
    ctg-fhr t.csv | ctg-events -q --window 15:00 >piped.csv
    same_file out piped.csv
    trace 30 --no-toco
    edit "${ectopic//15/70}"
    exits 0 ctg-events --summary t.csv
    [[ $(cells caveat) == 'no uterine signal'* ]] || fail "$(cells caveat)"

    # Doppler's rate keeps to the underlying rhythm, and only its quality shows them.
    ctg-synth --duration 120 --rate 2000 --ectopics 1500 -o t.wav
    exits 0 ctg-events --summary t.wav
    [[ $(cells caveat) == *'irregular rhythm'*'; no uterine signal'* ]] || fail "$(cells caveat)"
    ctg-fhr t.wav | ctg-events -q --summary >piped.csv
    same_file out piped.csv
}

test_a_pattern_that_had_no_time_to_show_is_unknown() {
    trace 12 --baseline 180 --contractions 24
    exits 0 ctg-events --summary --to 9:00 t.csv
    equal "$(cells tachycardia_s)$(cells sinusoidal_s)$(cells tachysystole_s)" ''
    exits 0 ctg-events --window 6:00 t.csv
    equal "$(cells tachycardia_s | xargs) $(cells sinusoidal_s | xargs)" '360 360 0 0'
}

test_a_window_sees_how_long_a_pattern_has_lasted() {
    wave 65 4
    exits 0 ctg-events --window 20:00 t.csv
    equal "$(cells end_s | xargs)" '1200.00 2400.00 3600.00 3900.00'
    equal "$(cells figo | xargs)" 'suspicious suspicious pathological pathological'
    equal "$(cells figo_s | sed -n 3p)" 3000
}

test_twins_are_read_each() {
    trace 20 --fetuses 2 --twin-baseline 170
    edit 'if (t > 600 && t < 660) $3 -= 20 * (1 - cos(6.2832 * t / 60))'
    exits 0 ctg-events --summary t.csv
    equal "$(cells fetus | xargs) $(cells decelerations | xargs) $(cells figo | xargs)" \
        '1 2 0 1 normal suspicious'
    only deceleration
    equal "$(cells fetus)" 2
    exits 0 ctg-events --baseline t.csv
    near "$(cells baseline_bpm | sed -n 2500p)" 140 3
    near "$(cells baseline2_bpm | sed -n 2500p)" 170 3
}

test_presses_are_contractions_only_when_asked() {
    trace 10 --no-toco
    edit '$3 = t >= 100 && t < 101 || t >= 110 && t < 111 || t >= 300 && t < 360'
    sed -i '1s/$/,marker/' t.csv
    only contraction
    equal "$(count)" 0
    only contraction --contractions marker
    equal "$(cells start_s | xargs) $(cells end_s | xargs)" '100.00 300.00 111.00 360.00'
}

test_a_pipe_changes_nothing() {
    local option
    labour 15 late --fetuses 2 --dropouts 30 --accelerations 10
    for option in --summary --baseline --method=guideline --quiet; do
        ctg-events $option t.csv >direct.csv
        ctg-fhr t.csv | ctg-events $option >piped.csv
        same_file direct.csv piped.csv
    done
    ctg-events -q --baseline "$testdata/doppler.wav" >direct.csv
    ctg-fhr --format json "$testdata/doppler.wav" | ctg-events -q --baseline >piped.csv
    same_file direct.csv piped.csv
    exits 0 ctg-events --format json t.csv
    equal "$(json 'records[0]["summary"]["figo"]')" suspicious
}

test_episodes_are_those_of_ctg_arrhythmia() {
    trace 30 --baseline 175 --no-toco
    edit '$3 = t < 900 ? 1 : 0.3'
    sed -i '1s/$/,quality/' t.csv
    only tachycardia
    equal "$(cells start_s) $(cells end_s)" '0.00 900.00'
    equal "$(cut -d, -f1-4 out | tail -n 1)" "$(ctg-arrhythmia -q t.csv | grep tachycardia | cut -d, -f1-4)"
}

# Two leads of noise with a burst from 300 to 380 s, a knock at 600 s and a gap, beside a rate.
leads() {
    awk 'BEGIN {
        srand(1)
        print "time_s,EHG1,EHG2,fhr_bpm"
        for (t = 0; t < 900; t += 0.1) {
            size = t >= 300 && t < 380 ? 3 : t >= 600 && t < 601 ? 20 : 1
            dip = t > 330 && t < 430 ? 20 * (1 - cos(6.2832 * (t - 330) / 100)) : 0
            lead = t > 700 && t < 760 ? "" : 500 + size * rand() - size / 2
            printf "%.1f,%s,%s,%.1f\n", t, lead, size * rand() - size / 2, 140 - dip
        }
    }' >t.csv
}

test_electrical_leads_show_contractions() {
    leads
    only contraction --source ehg
    equal "$(count) $(cells type)" '1 ehg'
    near "$(cells start_s)" 300 15
    near "$(cells end_s)" 380 15
    near "$(cells uterine_amplitude)" 9.5 2.5
    only deceleration --source ehg --channels EHG2 --from 100
    equal "$(cells type)" late
    near "$(cells peak_s)" 380 2
    cut -d, -f1-3 t.csv | exits 0 ctg-events --source ehg --summary --to 800
    equal "$(cells contractions) $(cells lost_pct) $(cells end_s)" '1 100.00 800.00'
    refuses 'no electrical lead' ctg-events --source ehg --channels fhr_bpm t.csv
    ctg-fhr t.csv >trace.csv
    refuses 'no electrical leads; give the raw recording' ctg-events --source ehg trace.csv
}

test_bad_options_are_named() {
    refuses 'leave out --summary' ctg-events --baseline --summary
    refuses 'must be below' ctg-events --bradycardia 170
    refuses 'tachyarrhythmia, 200.*--help' ctg-events --bradycardia 205 --tachycardia 210
    refuses 'for a fetus' ctg-events --subject adult
    refuses 'no room' ctg-synth --signal trace --contractions 30 --dip-share 1 --dip-length 150 -o x.csv
    refuses 'need contractions' ctg-synth --signal trace --dip-share 1 -o x.csv
}

run_tests
