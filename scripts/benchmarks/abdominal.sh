# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
for hours in 1 10; do
    ctg-synth --signal abdominal --duration "$hours:00:00" --rotations 20 --bursts 30 -o "$hours.edf"
done

measure ctg-fhr -j 1 1.edf
hour_cpu_s=$cpu_s
figure 'ctg-fhr, 4 abdominal leads at 1 kHz: CPU s a minute' "$cpu_s / 60" '<= 0.12'
speed_up 'the same, 1 h' 1.7 ctg-fhr 1.edf
measure ctg-fhr -j 2 10.edf
figure 'the same, 10 h on two threads: peak MiB' "$peak_mib" '<= 128'
figure 'the same: CPU time over ten times that of 1 h' "$cpu_s / 10 / $hour_cpu_s" '<= 1.2'
