# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $root and $data.
# The main figures of movement_felt.py and movement_shapes.py, and a part of those of movement.py.
# slow/movement-tables.sh has the rest.
measured() {
    # Debian's own Python, which is the one that has python3-numpy.
    /usr/bin/python3 -B "$root/scripts/evaluations/movement.py" "$@" >table.md
}

# value NAME: of the figures that a script has printed as NAME=VALUE.
value() {
    sed -n "s/^$1=//p" values
}

for script in felt shapes; do
    /usr/bin/python3 -B "$root/scripts/evaluations/movement_$script.py" "$data/felt-movement"
done >values
figure 'felt movements of one woman, in-sample: F1' "$(value all_f1)" '>= 0.52'
figure 'the same: sensitivity' "$(value all_sensitivity)" '>= 0.57'
figure 'the same: predictive value' "$(value all_ppv)" '>= 0.47'
figure 'F1 with each record left out' "$(value all_left_out_f1)" '>= 0.5'
figure 'the same with the presses shifted at random' "$(value all_shifted_f1)" '<= 0.25'
figure 'the same: 99th percentile' "$(value all_shifted_f1_99)" '<= 0.3'
figure 'F1 from accelerometers alone' "$(value accelerometers_f1)" '>= 0.28'
figure 'the same with the presses shifted at random' "$(value accelerometers_shifted_f1)" '<= 0.2'
figure 'their count in the first two minutes, over that later' "$(value accelerometers_start_ratio)" '<= 1.2'
for measure in length_s size_mg second_share least_share; do
    figure "simulated movements, median $measure: share that it is off the real" \
        "sqrt(($(value "simulated_${measure}_50") / $(value "real_${measure}_50") - 1) ^ 2)" '<= 0.25'
done

# cell ROW COLUMN: of that table, by the row's name and the column's number.
cell() {
    awk -F ' *[|] *' -v name="$1" -v at="$2" '$2 == name { print $(at + 1) }' table.md
}

names=('array, 20 dB' 'abdominal 1 lead, 20 dB' 'doppler, 15 dB' 'accel, 26 dB')
measured --seeds 1001 3 --minutes 10 --only "$(IFS='|' && echo "${names[*]}")"
for name in "${names[@]}"; do
    figure "simulated movement, $name: F1" "$(cell "$name" 3)" '>= 0.88'
    figure 'the same: % of maternal motions counted' "$(cell "$name" 8)" '<= 5'
done

measured --real "$data/abdominal" --every 6 --only '4 leads, (untouched|-6)'
figure 'bursts added to every sixth abdominal record: F1' "$(cell '4 leads, -6 dB' 3)" '>= 0.8'
figure 'the same records untouched: movements an hour' "$(cell '4 leads, untouched' 6)" '<= 35'
