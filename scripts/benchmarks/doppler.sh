# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
ctg-synth --signal doppler --duration 360 --rate 44100 -o tenth.wav
sox tenth.wav hour.wav repeat 9

measure ctg-fhr tenth.wav
tenth_mib=$peak_mib
measure ctg-fhr hour.wav
figure 'ctg-fhr, 1 h of Doppler at 44.1 kHz: CPU s' "$cpu_s"
# A machine's pace drifts, so the two run alternately, and the median of seven ratios is taken.
for _ in {1..7}; do
    (TIMEFORMAT='%3U %3S' && time ctg-fhr hour.wav >/dev/null && time sox hour.wav -n stat 2>/dev/null) 2>&1
done >runs
figure 'the same over sox -n stat' \
    "$(paste - - <runs | awk '{ print ($1 + $2) / ($3 + $4) }' | sort -g | sed -n 4p)" '<= 0.9'
figure 'the same: peak MiB' "$peak_mib" '<= 48'
figure 'the same: MiB more than for 6 min' "$peak_mib - $tenth_mib" '<= 8'
for method in acf pitch; do
    measure ctg-fhr --method "$method" hour.wav
    figure "the same by method $method: CPU s" "$cpu_s"
done
