# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $root and $data.
# A small part of what movement.py measures for ctg-movements(7).
measured() {
    # Debian's own Python, which is the one that has python3-numpy.
    /usr/bin/python3 -B "$root/scripts/evaluations/movement.py" "$@" >table.md
}

# cell ROW COLUMN: of that table, by the row's name and the column's number.
cell() {
    awk -F ' *[|] *' -v name="$1" -v at="$2" '$2 == name { print $(at + 1) }' table.md
}

names=('array, 20 dB' 'abdominal 1 lead, 20 dB' 'doppler, 15 dB' 'accel, 26 dB')
measured --seeds 1001 3 --minutes 10 --only "$(IFS='|' && echo "${names[*]}")"
for name in "${names[@]}"; do
    figure "simulated movement, $name: F1" "$(cell "$name" 3)" '>= 0.9'
    figure 'the same: % of maternal motions counted' "$(cell "$name" 8)" '<= 5'
done

measured --real "$data/abdominal" --every 6 --only '4 leads, (untouched|-6)'
figure 'bursts added to every sixth abdominal record: F1' "$(cell '4 leads, -6 dB' 3)" '>= 0.8'
figure 'the same records untouched: movements an hour' "$(cell '4 leads, untouched' 6)" '<= 80'
