# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# With no fetus, an abdominal lead is an adult's ECG. The rate is that of MIT-BIH.
for hours in 2 24; do
    ctg-synth --signal abdominal --fetuses 0 --leads 1 --rate 360 --snr 20 \
        --duration "$hours:00:00" -o "$hours.edf"
done

measure ctg-fhr --source ecg --subject adult --beats 2.edf
short_cpu_s=$cpu_s
figure 'ctg-fhr --beats, one adult lead at 360 Hz: CPU ms for 30 min' "1000 * $cpu_s / 4" '<= 25'
measure ctg-fhr --source ecg --subject adult --beats 24.edf
figure 'the same, 24 h: peak MiB' "$peak_mib" '<= 32'
figure 'the same: CPU time over twelve times that of 2 h' "$cpu_s / 12 / $short_cpu_s" '<= 1.2'
