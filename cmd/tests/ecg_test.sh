#!/usr/bin/env bash
# ctg-fhr --source ecg.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# leads RATE SECONDS LABEL:INTERVAL...: a table of leads that beat evenly from 0.31 s on.
leads() {
    awk -v rate="$1" -v seconds="$2" -v specs="${*:3}" 'BEGIN {
        count = split(specs, spec, " ")
        printf "time_s"
        for (c = 1; c <= count; c++) { split(spec[c], part, ":"); every[c] = part[2]; printf ",%s", part[1] }
        print ""
        for (i = 0; i < rate * seconds; i++) {
            printf "%.4f", i / rate
            for (c = 1; c <= count; c++) {
                off = (i / rate - 0.31 + every[c] / 2) % every[c] - every[c] / 2
                printf ",%.4f", (off * off < 0.01 ? exp(-off * off / 0.000128) : 0) + 0.004 * rand()
            }
            print ""
        }
    }'
}

median_bpm() {
    exits 0 ctg-fhr --summary "$@"
    cells median_bpm
}

test_labels_select_the_source() {
    local label
    for label in Direct_1 FSE scalp ECG MLII V1 II; do
        leads 250 6 "$label:0.4" >a.csv
        exits 0 ctg-fhr --format json a.csv
        equal "$(json 'records[0]["source"]')" ecg
    done
}

test_beats_fall_on_the_r_waves() {
    leads 250 12 FSE:0.4137 >a.csv
    exits 0 ctg-fhr --beats a.csv
    says_nothing
    equal "$(cells time_s | wc -l)" 29
    near "$(cells time_s | sed -n 11p)" 4.447 0.001
    near "$(cells rr_ms | sed -n 11p)" 413.7 0.3
}

test_the_trace_is_that_of_the_printed_beats() {
    local options
    leads 250 20 FSE:0.4137 | awk -F, -v OFS=, 'NR > 2000 && NR < 2400 { $2 = "" } 1' >a.csv
    for options in '--from 0' '--from 3.3 --to 17.1' '--live' '--method peak --no-gate'; do
        # shellcheck disable=SC2086 # Several words.
        ctg-fhr $options a.csv | grep ',ok' >direct
        # shellcheck disable=SC2086
        ctg-fhr $options --beats a.csv | ctg-fhr | grep ',ok' >derived
        between 40 "$(wc -l <direct)" 72
        same_file direct derived
    done
}

test_an_adult_is_measured_but_not_passed_off_as_a_fetus() {
    leads 250 12 MLII:0.8 >named.csv
    leads 250 12 ECG:0.8 >plain.csv
    near "$(median_bpm named.csv)" 75 0.1
    says "MLII is an adult's lead.*--subject adult"
    near "$(median_bpm plain.csv)" 75 0.1
    says 'mostly under 110 bpm.*--subject adult'
    near "$(median_bpm --subject adult named.csv)" 75 0.1
    says_nothing
}

test_the_mother_is_not_mixed_into_a_scalp_lead() {
    leads 250 12 ECG:0.8 FSE:0.4137 >a.csv
    near "$(median_bpm a.csv)" 145 0.2
    says 'lead ECG is left out'
    near "$(median_bpm --subject adult a.csv)" 75 0.1
    says 'lead FSE is left out'
}

test_peak_takes_one_lead_and_says_which() {
    leads 250 12 FSE1:0.4 FSE2:0.4 >a.csv
    near "$(median_bpm --method peak a.csv)" 150 0.1
    says 'takes one lead, and used FSE1'
}

test_a_slow_or_short_lead_is_told_what_it_needs() {
    leads 50 12 FSE:0.4 >slow.csv
    refuses 'needs at least 100 Hz' ctg-fhr slow.csv
    leads 250 1 FSE:0.4 >short.csv
    exits 0 ctg-fhr short.csv
    says 'too short'
}

run_tests
