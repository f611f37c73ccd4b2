#!/usr/bin/env bash
# ctg-arrhythmia, on typed rhythms and on simulations with known truth.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# beats WORD...: a table of beats from 0 s. A word is MS[,MS...][xREPEATS][@QUALITY]. If $quality is
# set the table has that column, with that value unless a word gives its own.
beats() {
    awk -v words="$*" -v usual="${quality:-}" 'BEGIN {
        print usual == "" ? "time_s\n0" : "time_s,quality\n0," usual
        count = split(words, word, " ")
        for (w = 1; w <= count; w++) {
            quality = split(word[w], marked, "@") > 1 ? marked[2] : usual
            repeats = split(marked[1], repeated, "x") > 1 ? repeated[2] : 1
            size = split(repeated[1], ms, ",")
            for (i = 0; i < repeats * size; i++)
                printf "%.3f%s\n", (now += ms[i % size + 1]) / 1000, usual == "" ? "" : "," quality
        }
    }'
}

# found WORD...: what those beats give, as KIND[/TYPE]:START-END.
found() {
    beats "$@" | ctg-arrhythmia -q | awk -F, 'NR > 1 { print $2 ($5 ? "/" $5 : "") ":" $3 "-" $4 }' | xargs
}

# summary COLUMN WORD...
summary() {
    beats "${@:2}" | ctg-arrhythmia -q --summary >summary.csv
    cells "$1" summary.csv
}

test_a_premature_beat_is_an_instant_at_the_beat() {
    equal "$(found 400x50 280,520 400x50)" premature_beat:20.28-20.28
    equal "$(found 400x50 280,430 400x50)" premature_beat:20.28-20.28
    beats 400x50 280,520 400x50 >a.csv
    exits 0 ctg-arrhythmia a.csv
    says_nothing
    equal "$(cells rate_bpm) $(cells reference_bpm)" '214.29 150'
    exits 0 ctg-arrhythmia --summary a.csv
    equal "$(cells rhythm) $(cells beats) $(cells judged_beats) $(cells burden_pct)" 'ectopy 103 100 1.000'
}

test_labels_play_no_part() {
    beats 400x50 280,520 400x50 | awk '{ print $0 "," (NR == 1 ? "label" : NR % 10 ? "N" : "V") }' >a.csv
    exits 0 ctg-arrhythmia a.csv
    equal "$(cells start_s)" 20.28
}

test_premature_beats_add_up_to_patterns() {
    equal "$(found 400x50 280x2 560 400x50)" \
        'premature_beat:20.28-20.28 couplet:20.28-20.56 premature_beat:20.56-20.56'
    [[ $(found 400x50 250x20 520 400x50) == *' run:20.25-25.00 '* ]]
    equal "$(summary premature_beats 400x50 250x20 520 400x50)" 20
    [[ $(found 400x50 280,520x10 400x50) == *' bigeminy:20.28-27.48 '* ]]
    [[ $(found 400x50 280,520,400x10 400x50) == *' trigeminy:20.28-31.08 '* ]]
    equal "$(summary bigeminy_s 400x50 280,520x2 400x50)" 0.00
    equal "$(summary rhythm 280,520x200) $(cells premature_beats summary.csv)" 'frequent_ectopy 199'
}

test_a_sustained_run_is_a_tachyarrhythmia() {
    [[ $(found 400x50 250x400 400x50) == 'tachyarrhythmia:20.00-120.00 '* ]]
    equal "$(summary premature_beats 400x50 250x400 400x50)" 120
}

test_a_pause_is_claimed_only_where_it_is_known() {
    equal "$(found 400x50 1000 400x50)" pause:20.00-21.00
    equal "$(found 400x50 800 400x50)" uncertain/missed_beat_or_pause:20.00-20.80
    equal "$(summary pauses 400x50 800 400x50) $(cells rhythm summary.csv)" '0 uncertain'
    equal "$(quality=0.9 found 400x50 800 400x50)" uncertain/missed_beat_or_pause:20.00-20.80
    beats 400x50 800x5 400x50 170,230 400x50 >a.csv
    exits 0 ctg-arrhythmia --trust-beats a.csv
    equal "$(cells kind | xargs)" 'pause pause pause pause pause premature_beat'
    equal "$(quality=0.9 found 400x50 800@0.2 400x50)" ''
    equal "$(quality=0.9 found 400x49 400@0.2 800 400x50)" ''
    equal "$(found 400x50 60100 400x50)" ''
}

test_a_gap_is_no_pause() {
    awk 'BEGIN { print "time_s,rr_ms"; for (i = 0; i < 99; i++) print i * 0.4 + (i >= 50) * 0.6 "," (i % 50 ? 400 : "") }' >a.csv
    exits 0 ctg-arrhythmia --summary a.csv
    equal "$(cells rhythm) $(cells signal_s) $(cells duration_s)" 'regular 38.80 39.80'
}

test_an_extra_detection_is_no_premature_beat() {
    equal "$(found 400x50 170,230 400x50)" uncertain/extra_or_premature_beat:20.17-20.17
    equal "$(found 400x50 310,90 400x50)" ''
    equal "$(quality=0.9 found 400x50 170@0.2 230 400x50)" ''
    equal "$(quality=0.9 found 400x50 280@0.2 520 400x50)" ''
}

# scattered LEAST RANGE: 300 random intervals, as a word for beats().
scattered() {
    awk -v least="$1" -v range="$2" 'BEGIN {
        for (i = 0; i < 300; i++) printf "%s%d", i ? "," : "", least + (seed = (seed * 75 + 74) % 65537) % range
    }'
}

test_doubtful_beats_name_no_rhythm() {
    local muscle level
    muscle=$(scattered 180 210)
    [[ $(quality=0.95 found "$muscle") == *premature_beat* ]]
    for level in 0.55 0.75; do
        quality=$level beats "$muscle" >a.csv
        exits 0 ctg-arrhythmia a.csv
        says 'beats are doubtful and were not judged.*--trust-beats'
        equal "$(cells kind)" ''
        equal "$(quality=$level summary rhythm "$muscle") [$(cells burden_pct summary.csv)]" 'unknown []'
        equal "$(quality=$level summary rhythm 400x50 280,520 400x50)" unknown
        equal "$(quality=$level summary rhythm 400x100)" unknown
    done
    exits 0 ctg-arrhythmia --trust-beats a.csv
    grep -q premature_beat out
    exits 0 ctg-arrhythmia --min-quality 0 a.csv
    grep -q premature_beat out
}

test_a_doubtful_stretch_leaves_the_rest_of_a_record() {
    equal "$(quality=0.95 found 400x50 280,520 400x200 "$(scattered 180 210)@0.6" 400x200)" \
        premature_beat:20.28-20.28
}

test_beats_of_fair_quality_show_what_repeats() {
    equal "$(quality=0.75 summary rhythm 250x100)" tachyarrhythmia
    equal "$(quality=0.6 summary rhythm 250x100)" unknown
    equal "$(quality=0.75 summary rhythm 280,520x100)" frequent_ectopy
    equal "$(quality=0.6 summary rhythm 280,520x100)" unknown
}

test_an_ectopic_beat_may_have_a_low_quality_of_its_own() {
    equal "$(quality=0.95 found 400x50 280@0.55 520@0.55 400x50)" premature_beat:20.28-20.28
    equal "$(quality=0.95 summary rhythm 400x50 280@0.55 520 400x50)" uncertain
    equal "$(quality=0.95 summary rhythm 400x50 280@0.75 520 400x50)" ectopy
    equal "$(quality=0.95 summary premature_beats 400x50 250x10@0.6 520 400x50)" 10
}

test_halving_suggests_block_unless_the_signal_is_poor() {
    equal "$(found 400x50 800x25 400x50)" suspected_block/halving:20.00-40.00
    equal "$(quality=0.9 found 400x50 800x25@0.3 400x50)" ''
}

test_a_deceleration_is_no_arrhythmia() {
    equal "$(found 400x50 420,460,530,620,720,800,830,800,720,620,530,460,420 400x50)" ''
}

test_disorder_is_irregular_and_a_pattern_is_not() {
    equal "$(summary rhythm "$(scattered 300 260)")" irregular
    equal "$(summary irregular_s 400,400,280,520x80)" 0.00
}

test_limits_follow_the_subject_and_the_options() {
    beats 520x1300 >a.csv
    exits 0 ctg-arrhythmia a.csv
    equal "$(cells kind)" ''
    exits 0 ctg-arrhythmia --bradycardia 120 a.csv
    equal "$(cells kind) $(cells signal_s) $(cells rate_bpm)" 'bradycardia 676 115.38'
    exits 0 ctg-arrhythmia --subject adult a.csv
    equal "$(cells kind)" tachycardia
    equal "$(summary rhythm 1000x120) [$(cells bradycardia_s summary.csv)]" 'slow []'
    refuses 'bradycardia, 170 bpm, must be below' ctg-arrhythmia --bradycardia 170 a.csv
}

test_root2_gives_the_examples_in_the_manual() {
    printf '%s\n' rr_ms 370 370 370 370 >normal.csv
    printf '%s\n' rr_ms 370 370 370 750 >irregular.csv
    exits 0 ctg-arrhythmia --method root2 normal.csv irregular.csv
    says_nothing
    equal "$(tail -n +2 out | cut -d, -f1-5)" irregular,irregular,0.00,1.86,outer
    exits 0 ctg-arrhythmia --method root2 --summary normal.csv irregular.csv
    equal "$(cells rhythm | xargs) $(cells groups | xargs)" 'regular irregular 1 1'
}

test_a_trace_gives_episodes_alone_and_says_so() {
    awk 'BEGIN { print "time_s,fhr_bpm,status"; for (i = 0; i < 3000; i++) print i / 4 ",170,ok" }' >a.csv
    exits 0 ctg-arrhythmia a.csv
    says 'only episodes of rate'
    equal "$(cells kind) $(cells start_s) $(cells end_s)" 'tachycardia 0.00 750.00'
    exits 0 ctg-arrhythmia --summary a.csv
    equal "$(cells basis) [$(cells premature_beats)]" 'trace []'
    refuses 'root2 needs beat times' ctg-arrhythmia --method root2 a.csv
}

test_too_few_beats_leave_counts_empty() {
    beats 400x5 >a.csv
    exits 0 ctg-arrhythmia --summary a.csv
    says 'too few beats'
    equal "$(cells rhythm) [$(cells burden_pct)]" 'unknown []'
    exits 0 ctg-arrhythmia --summary --method root2 --root2-beats 2 a.csv
    says 'needs 8 intervals'
    equal "$(cells rhythm) [$(cells irregular_groups)]" 'unknown []'
    equal "$(quality=0.2 summary rhythm 400x200)" unknown
}

test_bad_input_names_the_line() {
    printf '%s\n' time_s 1 2 1.5 >unsorted.csv
    printf '%s\n' time_s 1 2 2 >repeated.csv
    printf '%s\n' rr 43 44 >unclear.csv
    refuses 'unsorted.csv:4: .*sort' ctg-arrhythmia unsorted.csv
    refuses 'repeated.csv:4: .*repeats' ctg-arrhythmia --live repeated.csv
    refuses 'unclear.csv:2: the unit' ctg-arrhythmia unclear.csv
    printf '%s\n' kind,start_s,end_s pause,1,2 >events.csv
    refuses 'holds events' ctg-arrhythmia events.csv
}

test_a_recording_gives_the_same_bytes_as_its_beats() {
    ctg-synth --signal doppler --duration 60 --ectopics 300 --seed 3 -o a.wav
    ctg-fhr --beats a.wav | ctg-arrhythmia >piped
    exits 0 ctg-arrhythmia a.wav
    same_file out piped
    grep -q premature_beat out
    ctg-fhr --live --beats a.wav | ctg-arrhythmia --live >piped
    exits 0 ctg-arrhythmia --live a.wav
    same_file out piped
}

test_live_events_come_before_the_input_ends_and_are_the_same() {
    beats 400x50 280,520x5 400x50 800x25 400x50 1000 400x50 250x60 400x50 >stdin.csv
    mkfifo pipe
    ctg-arrhythmia --live <pipe >live.csv &
    {
        head -n 100 stdin.csv
        for _ in {1..600}; do
            ! grep -qs bigeminy live.csv || break
            sleep 0.05
        done
        cp live.csv early.csv
        tail -n +101 stdin.csv
    } >pipe
    wait $!
    grep -q bigeminy early.csv
    exits 0 ctg-arrhythmia stdin.csv
    equal "$(sort live.csv)" "$(sort out)"
    equal "$(ctg-arrhythmia --live --summary <stdin.csv)" "$(ctg-arrhythmia --summary stdin.csv)"
}

test_a_twin_is_not_passed_over_in_silence() {
    ctg-synth --signal trace --fetuses 2 --twin-baseline 215 -o twins.csv
    exits 0 ctg-arrhythmia --summary twins.csv
    says 'twins, and the first is analysed.*--channels'
    exits 0 ctg-arrhythmia --summary --channels 2 twins.csv
    equal "$(cells rhythm)" tachyarrhythmia
}

run_tests
