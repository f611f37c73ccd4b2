# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
for hours in 1 10; do
    ctg-synth --signal abdominal --duration "$hours:00:00" --rotations 20 --bursts 30 -o "$hours.edf"
done

measure ctg-fhr -j 1 1.edf
hour_cpu_s=$cpu_s one_thread_s=$wall_s
figure 'ctg-fhr, 4 abdominal leads at 1 kHz: CPU s a minute' "$cpu_s / 60" '<= 0.12'
measure ctg-fhr -j 2 1.edf
figure 'the same, 1 h: speed of two threads over one' "$one_thread_s / $wall_s" '>= 1.7'
measure ctg-fhr -j 2 10.edf
figure 'the same, 10 h on two threads: peak MiB' "$peak_mib" '<= 128'
figure 'the same: CPU time over ten times that of 1 h' "$cpu_s / 10 / $hour_cpu_s" '<= 1.2'
