# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# The monitor gave one rate for each 10 s, which is compared with our median over that time.
tr -d '\r' <"$data/heart-sounds/reference.csv" | awk -F, '
    NR == 1 { print "record,time_s,fhr_bpm,status"; next }
    { for (row = 4 * $2; row < 4 * $3; row++) print $1 "," row / 4 "," $4 ",ok" }' >monitor.csv

compare --source sound --epoch 10 --test-files '*.wav' monitor.csv "$data/heart-sounds"
figure 'heart sounds: % of 10 s windows within 5 bpm' "$(pooled ppa_5bpm_pct)" '>= 70'
