# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# live_memory WHAT SHORT LONG: JSON is the output that could most easily hoard rows.
live_memory() {
    # shellcheck disable=SC2016 # The inner shell expands it.
    local follow='cat "$0" | ctg-fhr --live --format json' short_mib
    measure sh -c "$follow" "$2"
    short_mib=$peak_mib
    measure sh -c "$follow" "$3"
    figure "ctg-fhr --live, $1: CPU s" "$cpu_s"
    figure 'the same: peak MiB' "$peak_mib" '<= 48'
    figure 'the same: MiB more than for a tenth of it' "$peak_mib - $short_mib" '<= 1'
}

ctg-synth --signal doppler --duration 360 --rate 8000 -o tenth.wav
sox tenth.wav hour.wav repeat 9
live_memory '1 h of Doppler at 8 kHz' tenth.wav hour.wav

awk 'BEGIN { for (i = 0; i < 17280; i++) printf "\376%c%c%c", 1 + i % 99, 120 + i % 40, 150 }' >tenth.packets
for _ in {1..10}; do cat tenth.packets; done >day.packets
live_memory '24 h of packets' tenth.packets day.packets
