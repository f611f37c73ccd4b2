# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
labour() {
    ctg-synth --signal trace --contractions 24 --dip-share 0.5 --dropouts 10 --duration "$@"
}
labour 168:00:00 >week.csv
labour 24:00:00 >day.csv

measure ctg-events day.csv
day_s=$cpu_s
measure ctg-events week.csv
figure 'ctg-events, a week of trace with toco as CSV: CPU s' "$cpu_s"
figure 'the same over seven times that of a day' "$cpu_s / 7 / $day_s" '<= 1.3'
figure 'the same: peak MiB' "$peak_mib" '<= 128'
measure ctg-events --window 10:00 week.csv
figure 'the same with --window 10:00, over seven times a day without' "$cpu_s / 7 / $day_s" '<= 1.3'
measure ctg-events --baseline week.csv
figure 'the same with --baseline: peak MiB' "$peak_mib" '<= 128'
labour 168:00:00 --fetuses 2 >twins.csv
measure ctg-events --baseline twins.csv
figure 'the same of twins: peak MiB' "$peak_mib" '<= 128'
