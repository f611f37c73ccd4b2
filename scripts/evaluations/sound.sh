# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# windows FOLDER SECONDS: the reference has one rate a window, which is compared with our median.
windows() {
    tr -d '\r' <"$data/$1/reference.csv" | awk -F, '
        NR == 1 { print "record,time_s,fhr_bpm,status"; next }
        { for (row = 4 * $2; row < 4 * $3; row++) print $1 "," row / 4 "," $4 ",ok" }' >monitor.csv
    compare --source sound --epoch "$2" --test-files '*.wav' monitor.csv "$data/$1"
}

windows heart-sounds 10
figure 'heart sounds: % of 10 s windows within 5 bpm' "$(pooled ppa_5bpm_pct)" '>= 70'
figure 'the same for a constant answer of 140 bpm' "$(awk -F, '
    NR > 1 { near += ($4 - 140) ^ 2 <= 25 } END { print 100 * near / (NR - 1) }' "$data/heart-sounds/reference.csv")" -
windows fetal-sounds 5
figure 'clear fetal sounds: % of 5 s windows within 5 bpm' "$(pooled ppa_5bpm_pct)" '>= 98'
