# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
leads() {
    awk -v rows="$1" 'BEGIN {
        print "time_s,a (uV),b (uV),c (uV),d (uV)"
        for (i = 0; i < rows; i++)
            printf "%.3f,%.3f,%.3f,%.3f,%.3f\n", i / 1000, 200 * rand() - 100, 200 * rand() - 100,
                200 * rand() - 100, 200 * rand() - 100
    }'
}
leads 300000 >tenth.csv
leads 3000000 >whole.csv

# shellcheck disable=SC2016 # The dollar is awk's.
measure awk -F, '{ sum += $2 } END { print sum }' whole.csv
awk_s=$cpu_s
# --info counts the samples, so it reads every cell.
measure ctg-convert --info tenth.csv
tenth_mib=$peak_mib
measure ctg-convert --info whole.csv
figure 'reading CSV, time and 4 leads: MB a CPU second' "$(wc -c <whole.csv) / 1e6 / $cpu_s" '>= 150'
figure 'the same over awk summing one column' "$cpu_s / $awk_s" '<= 1'
figure 'the same: peak MiB' "$peak_mib"
figure 'the same: MiB more than for a tenth' "$peak_mib - $tenth_mib" '<= 1'
