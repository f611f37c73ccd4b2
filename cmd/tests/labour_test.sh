#!/usr/bin/env bash
# ctg-events on made traces of the patterns that mislead it in labour; its grade and event measures.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# made MINUTES RATE [TOCO]: writes t.csv. RATE and TOCO are awk expressions of the time t, in which
# bell(t, start, length) is a raised cosine of height 1. The rate gets a bandwidth of 12 bpm times `size`.
made() {
    awk -v size="${size:-1}" "
        function bell(x, start, span) {
            return x > start && x < start + span ? (1 - cos(6.2832 * (x - start) / span)) / 2 : 0
        }
        BEGIN {
            print \"time_s,fhr_bpm,toco\"
            for (t = 0; t < $1 * 60; t += 0.25) {
                bpm = $2
                wander = size * (3 * sin(t / 6.1) + 2.5 * sin(t / 2.3) + 1.5 * sin(t / 1.3))
                print t \",\" (bpm ? bpm + wander : \"\") \",\" (${3:-\"\"})
            }
        }" >t.csv
}

summary() {
    exits 0 ctg-events --summary "$@" t.csv
}

# has COLUMN PATTERN: the summary in ./out has text that matches.
has() {
    # shellcheck disable=SC2053 # The pattern is a glob.
    [[ $(cells "$1" | tr -d '"') == $2 ]] || fail "$1 is '$(cells "$1")', not '$2'"
}

# events TOOL KIND...: leaves those events of t.csv in ./out.
events() {
    exits 0 "$1" t.csv
    awk -F, -v kinds=" ${*:2} " 'NR == 1 || index(kinds, " " $2 " ")' out >kept
    mv kept out
}

test_deep_decelerations_with_overshoots_and_a_useless_toco() {
    made 30 '138 - 85 * bell(t % 150, 20, 90) + 38 * bell(t % 150, 100, 40)' '5 + sin(t / 3)'
    summary
    has figo suspicious
    has decelerations 12
    has accelerations 0
    has nst nonreactive
    has caveat '*shows no contractions*'
    has grade pathological
    has grade_reasons '12 decelerations up to [89]? bpm deep*'
}

test_accelerations_do_not_reassure_beside_recurrent_decelerations() {
    made 30 '140 + 28 * bell(t % 280, 20, 50)'
    summary
    has nst reactive
    made 30 '140 + 28 * bell(t % 280, 20, 50) - 50 * bell(t % 280, 150, 60)'
    summary
    has accelerations '[67]'
    has nst nonreactive
    has nst_rule 'repetitive decelerations*'
}

test_a_rule_of_variability_agrees_with_its_figure() {
    # Only three minutes in ten are seen at rest, and those swing widely.
    made 30 't > 420 && t < 900 ? 0 : 140 + (t > 240 && t < 420 ? 13 * sin(t / 3) : 0)'
    summary
    near "$(cells variability_bpm)" 12 2
    [[ $(cells figo_rules)$(cells nichd_rules) != *variability\ over* ]] || fail "$(cells figo_rules)"
    has nichd 'not assessable'
    # A transducer that is put on late is no loss.
    made 30 't < 540 ? 0 : 140'
    summary
    has figo normal
    has caveat '*over 20% of the rate is lost*'
}

test_decelerations_do_not_hide_a_tachycardia() {
    local tool
    made 30 '173 - 95 * bell(t % 330, 200, 80)'
    for tool in ctg-events ctg-arrhythmia; do
        events $tool tachycardia
        equal "$(cells start_s)" 0.00
        near "$(cells end_s)" 1800 5
    done
    summary
    has figo_rules 'repetitive decelerations*; baseline over 160 bpm; tachycardia'
    has nichd_rules 'baseline over 160 bpm; recurrent decelerations that may be late'
}

test_deep_falls_that_touch_are_one_deceleration() {
    local falls='t < 900 || t > 1260 ? 140 : 75 + 65 * (bell(t, 880, 40) + bell(t, 1240, 40))'
    made 30 "$falls + 62 * bell(t, 1065, 30)"
    summary --no-clean
    has decelerations 1
    has figo_rule 'deceleration over 5 min'
    made 30 "t > 1060 && t < 1100 ? 140 : $falls"
    summary --no-clean
    has decelerations 2
    near "$(cells longest_deceleration_s)" 160 15
}

test_a_passing_tachycardia_leaves_normal_baselines() {
    local start tool
    for start in 360 900; do # One is the other mirrored in time.
        made 38 "t >= $start && t < $start + 1020 ? 185 : 128"
        for tool in ctg-events ctg-arrhythmia; do
            events $tool tachycardia sustained_fall deceleration acceleration
            has kind tachycardia
            near "$(cells start_s)" $start 5
        done
        summary
        has figo suspicious
        near "$(cells lowest_baseline_bpm)" 128 1
        near "$(cells highest_baseline_bpm)" 185 1
    done
}

test_the_baseline_stays_under_a_run_of_accelerations() {
    local tool
    made 60 't >= 600 && t < 2520 && (t - 600) % 240 < 200 ? 170 : 130'
    for tool in ctg-events ctg-arrhythmia; do
        events $tool sustained_fall tachycardia deceleration
        equal "$(wc -l <out)" 1
    done
    summary
    has accelerations 8
    near "$(cells highest_baseline_bpm)" 130 3
    # A fall past the earlier baseline is still one.
    made 60 't < 600 ? 140 : t < 2400 ? 170 : 115'
    events ctg-events sustained_fall
    near "$(cells start_s)" 2400 5
}

test_what_is_plainly_abnormal_is_assessed_despite_loss() {
    made 30 't % 100 < 60 ? 0 : 180'
    summary
    has figo suspicious
    has nichd II
    has figo_rules 'baseline over 160 bpm; over 50% of the signal lost*'
    made 8 85
    summary --no-clean
    has figo pathological
    made 40 '140 - (t % 420 > 100 && t % 420 < 310 ? 35 : 0)'
    summary
    has figo_rule 'repetitive late or prolonged decelerations over 30 min'
}

test_event_measures_have_their_closed_forms() {
    size=0 made 30 '140 - 40 * bell(t, 300, 100) - 60 * bell(t, 870, 80) + 30 * bell(t, 1400, 60)'
    summary
    near "$(cells deceleration_area_bpm_s)" '40 * 50 + 60 * 40' 90
    near "$(cells acceleration_area_bpm_s)" '30 * 30' 30
    near "$(cells deceleration_time_s)" 180 20
    near "$(cells deepest_deceleration_bpm)" 60 1.5
    near "$(cells longest_deceleration_s)" 100 12
    local whole_s
    whole_s=$(cells deceleration_time_s)
    summary --window 15:00
    equal "$(($(cells deceleration_time_s | paste -sd+)))" "$whole_s"
    summary --from 1000
    has deceleration_area_bpm_s 0
    made 30 0
    summary
    has deceleration_area_bpm_s ''
}

test_the_grade_rises_with_decelerations() {
    local case
    for case in '0 normal' '35 suspicious' '90 pathological'; do
        made 30 "140 - ${case% *} * bell(t % 180, 40, 90)"
        summary
        has grade "${case#* }"
    done
    size=0.15 made 30 175
    summary
    has grade pathological
    has grade_reasons 'short-term variation*; variability of 2 bpm (+0.*'
}

test_the_grade_of_other_spans() {
    local score
    made 90 '140 - (t >= 3600 ? 60 : 0) * bell(t % 200, 40, 90)'
    summary --from 60:00
    score=$(cells grade_score)
    summary
    has grade_start_s 3600.00
    near "$(cells grade_score)" "$score" 0.03
    summary --from 80:00
    near "$(cells grade_score)" "$score" 0.05
    made 30 't < 240 ? 140 : 0'
    summary
    has grade normal
    made 30 't < 150 ? 140 : 0'
    summary
    has grade 'not assessable'
    has grade_score ''
}

test_the_grade_is_never_normal_beside_a_pathological_rule() {
    size=0 made 35 '140 + 7 * sin(t * 6.2832 / 15)'
    summary
    has figo pathological
    has grade suspicious
    has grade_reasons "raised by FIGO's rule: sinusoidal*"
}

run_tests
