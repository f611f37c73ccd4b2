# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# A day of wandering rate and toco. The test is 37.5 s late, noisy, and lost a tenth of the time.
awk 'BEGIN {
    srand(1)
    header = "time_s,fhr_bpm,toco"
    print header >"reference.csv"
    print header >"test.csv"
    for (row = 0; row < 345600; row++) {
        rate = 0.99 * rate + 4 * (rand() - 0.5)
        toco = 0.999 * toco + rand() - 0.5
        if (rand() < 0.01) is_lost = rand() < 0.1
        printf "%.2f,%.2f,%.2f\n", row / 4, 140 + rate, 40 + toco >"reference.csv"
        printf "%.2f,%.2f,%.2f\n", row / 4 + 37.5, is_lost ? 0 : 138 + rate + 4 * rand(),
            40 + toco >"test.csv"
    }
}'
measure ctg-compare --align --require 'ccc_boot_low>0.9' --require 'offset_s>37.25' \
    --require 'offset_s<37.75' reference.csv test.csv
figure 'ctg-compare, two traces of 24 h, aligned, with intervals: CPU s' "$cpu_s" '< 1'
figure 'the same: peak MiB' "$peak_mib" '< 64'
