# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# labours COUNT FOLDER: WFDB records like those of CTU-UHB, with 70 min of signal, 5 min of padding
# and 35 facts each. They share one signal file.
labours() {
    mkdir "$2"
    python3 - "$@" <<'PYTHON'
import csv, struct, sys
count, folder = int(sys.argv[1]), sys.argv[2]
with open("labour.csv") as table:
    rows = [(round(4 * float(row["fhr_bpm"] or 0)) * 25, round(100 * float(row["toco"] or 0)))
            for row in csv.DictReader(table)] + [(0, 0)] * 1200
with open(f"{folder}/labour.dat", "wb") as signals:
    signals.write(b"".join(struct.pack("<hh", *row) for row in rows))
for i in range(count):
    with open(f"{folder}/{i:05}.hea", "w") as header:
        print(f"{i:05} 2 4 {len(rows)}", file=header)
        print("labour.dat 16 100/bpm 12 0 0 0 0 FHR\nlabour.dat 16 100/nd 12 0 0 0 0 UC", file=header)
        print("".join(f"#Fact {fact}    {i + fact}\n" for fact in range(35)), file=header)
PYTHON
}

ctg-synth --seed 1 --signal trace --duration 70:00 --contractions 24 --dip-share 0.5 -o labour.csv
labours 276 cohort
labours 2760 tenfold

measure ctg-features -q --last 60:00 --metadata cohort
figure 'ctg-features --last 60:00 --metadata, 276 labours: CPU seconds' "$cpu_s" '<= 5'
figure 'the same: peak MiB' "$peak_mib"
measure ctg-features -q --last 2:00 --metadata cohort
few_mib=$peak_mib
measure ctg-features -q --last 2:00 --metadata tenfold
figure 'memory for 2,760 labours over that for 276, with --last 2:00' "$peak_mib / $few_mib" '<= 1.2'
