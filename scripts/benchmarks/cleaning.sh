# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# A week in which the monitor hears the mother for a minute in every ten.
awk 'BEGIN {
    print "FHR,MHR,TOCO"
    for (i = 0; i < 7 * 86400 * 4; i++) {
        mother = 90 + 5 * sin(i / 45)
        bpm = i % 2400 < 240 ? mother + 8 * rand() - 4 : 140 + 4 * sin(i / 30) + rand()
        printf "%.2f,%.0f,%.0f\n", rand() < 0.02 ? 0 : bpm, mother, 30 + 20 * sin(i / 120)
    }
}' >week.csv

measure ctg-fhr --rate 4 --summary --no-clean week.csv
plain_s=$cpu_s plain_mib=$peak_mib
measure ctg-fhr --rate 4 --summary week.csv
figure "cleaning a week's trace: ms of CPU for each 90 min" "($cpu_s - $plain_s) * 1000 / 112" '<= 10'
# The week's raw_bpm column is 9.2 MiB of this, and a peak varies by two huge pages from run to run.
figure 'the same: MiB more than without cleaning' "$peak_mib - $plain_mib" '<= 16'
