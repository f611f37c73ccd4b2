# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# copies FILE COUNT FOLDER: a cohort of links to one recording, a hundred to a folder.
copies() {
    python3 - "$@" <<'PYTHON'
import os, sys
source, count, folder = sys.argv[1], int(sys.argv[2]), sys.argv[3]
for i in range(count):
    os.makedirs(f"{folder}/{i // 100:03}", exist_ok=True)
    os.link(source, f"{folder}/{i // 100:03}/{i:05}{os.path.splitext(source)[1]}")
PYTHON
}

ctg-synth --seed 1 --duration 300 -o doppler.wav
ctg-synth --seed 1 --signal trace --duration 20:00 -o trace.csv
copies doppler.wav 60 dopplers
copies trace.csv 1000 thousand
copies trace.csv 10000 ten_thousand

speed_up 'ctg-fhr, 60 five-minute Doppler recordings' 1.8 ctg-fhr dopplers
speed_up 'ctg-hrv, 1,000 twenty-minute traces' 1.8 ctg-hrv thousand
speed_up 'ctg-fhr --out-dir, the same traces' 1.8 ctg-fhr --out-dir results thousand
measure ctg-fhr --out-dir results --resume thousand
figure 'the same with --resume, all done: CPU seconds' "$cpu_s"

measure ctg-fhr --summary -j 2 thousand
thousand_mib=$peak_mib
figure 'ctg-fhr --summary -j 2, 1,000 traces: peak MiB' "$peak_mib"
measure ctg-fhr --summary -j 2 ten_thousand
figure 'the same for 10,000: peak MiB' "$peak_mib"
figure 'memory for 10,000 over that for 1,000' "$peak_mib / $thousand_mib" '<= 1.2'
