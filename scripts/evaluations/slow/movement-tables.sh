# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $root and $data.
# All of movement.py and movement_leads.py, which take about two minutes.
measured() {
    /usr/bin/python3 -B "$root/scripts/evaluations/$1.py" "${@:2}"
}
{
    measured movement
    measured movement --real "$data/abdominal"
} >table.md
measured movement_leads "$data/abdominal" >values

# cell ROW COLUMN: of that table, by the row's name and the column's number.
cell() {
    awk -F ' *[|] *' -v name="$1" -v at="$2" '$2 == name { print $(at + 1) }' table.md
}

while read -r f1 counted name; do
    figure "movement, $name: F1" "$(cell "$name" 3)" ">= $f1"
    figure 'the same: % of maternal motions counted' "$(cell "$name" 8)" "<= $counted"
done <<'END'
0.91 6 array, 20 dB
0.64 6 array, 10 dB
0.68 95 array, 20 dB, classic
0.21 95 array, 10 dB, classic
0.92 6 abdominal 4 leads, 20 dB
0.93 6 abdominal 4 leads, 20 dB, emg
0.22 6 abdominal silent muscles
- 6 abdominal silent muscles, emg
0.72 60 abdominal tensing
0.91 12 abdominal 1 lead, 20 dB
0.76 12 abdominal 1 lead, 10 dB
0.9 12 abdominal 1 lead, 20 dB, emg
0.75 12 abdominal 1 lead, 10 dB, emg
0.94 6 doppler, 15 dB
0.72 84 doppler, 0 dB
0.88 12 doppler troubled
0.95 6 accel, 26 dB
0.94 6 accel, 8 dB
0.85 6 accel without reference
0.83 18 4 leads, -6 dB
0.79 15 1 lead, -6 dB
END
for name in '4 leads, untouched' '1 lead, untouched'; do
    figure "$name: movements an hour" "$(cell "$name" 6)" '<= 30'
done

# value NAME: of the figures that movement_leads.py has printed as NAME=VALUE.
value() {
    sed -n "s/^$1=//p" values
}
figure '% of those detections that pass a limit on coherence' "$(value detected_kept_pct)" '>= 55'
figure 'motion artefacts in the untouched records' "$(value maternal_count)" '<= 9'
figure 'those with a rise of muscle activity' "$(value maternal_active)" '>= 3'
