# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# A wandering rate with a breathing wave, and a premature beat in every 500.
beats() {
    awk -v count="$1" 'BEGIN {
        print "time_s"
        for (i = 0; i < count; i++) {
            drift = 0.97 * drift + 12 * (rand() - 0.5)
            ms = 430 + drift + 3 * sin(5 * t) + 4 * rand()
            printf "%.6f\n", t += (i % 500 == 499 ? 0.7 * ms : ms) / 1000
        }
    }'
}
beats 200000 >day.csv
beats 800000 >four_days.csv

measure ctg-hrv day.csv
day_s=$cpu_s
figure 'ctg-hrv, every measure of a day of 200,000 beats: CPU seconds' "$cpu_s" '<= 1'
figure 'the same: peak MiB' "$peak_mib" '<= 64'
measure ctg-hrv --spectrum-method lomb day.csv
figure 'the same by Lomb-Scargle: CPU seconds' "$cpu_s" '<= 1'
measure ctg-hrv --window 300 day.csv
figure 'the same in 5-minute windows: CPU seconds' "$cpu_s" '<= 1'
measure ctg-hrv four_days.csv
figure 'ctg-hrv: time for four days over that for one' "$cpu_s / $day_s" '<= 6'
