# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# day_of_beats COUNT SHARE: that share of the beats is premature.
day_of_beats() {
    awk -v count="$1" -v share="$2" 'BEGIN {
        print "time_s"
        for (i = 0; i < count; i++) {
            drift = 0.97 * drift + 0.03 * (rand() - 0.5)
            part = part == 0.7 ? 1.3 : rand() < share / (1 - share) ? 0.7 : 1
            printf "%.4f\n", now += 0.43 * exp(drift) * part
        }
    }'
}
day_of_beats 200000 0.02 >day.csv
day_of_beats 20000 0.02 >tenth.csv
day_of_beats 200000 0.5 >bigeminy.csv

measure ctg-arrhythmia day.csv
figure 'ctg-arrhythmia, 200,000 beats, 2% premature: CPU s' "$cpu_s" '<= 1'
figure 'the same: peak MiB' "$peak_mib" '<= 64'
measure ctg-arrhythmia bigeminy.csv
figure 'the same in unbroken bigeminy: CPU s' "$cpu_s"
figure 'the same: peak MiB' "$peak_mib" '<= 64'
measure sh -c 'cat tenth.csv | ctg-arrhythmia --live'
tenth_mib=$peak_mib
measure sh -c 'cat bigeminy.csv | ctg-arrhythmia --live'
figure 'the same with --live: MiB more than for 20,000 beats' "$peak_mib - $tenth_mib" '<= 1'
