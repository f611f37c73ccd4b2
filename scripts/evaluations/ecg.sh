# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# scores WHAT POOLED-FLOOR WORST-FLOOR: of the last comparison.
scores() {
    figure "$1: pooled F1" "$(pooled f1)" ">= $2"
    figure 'the same: worst record' "$(over min 'c["f1"]')" ">= $3"
}

# scalp POOLED-FLOOR WORST-FLOOR OPTION...
scalp() {
    for record in "$data"/abdominal/r*.edf; do
        ctg-fhr --quiet --beats --source ecg --channels Direct_1 "${@:3}" "$record" \
            >"scalp/$(basename "$record" .edf).csv"
    done
    compare --as beats --reference-files 'r*.beats.csv' "$data/abdominal" scalp
    scores "scalp ECG within 50 ms, ${*:3}" "$1" "$2"
}

# adult POOLED-FLOOR WORST-FLOOR OPTION...
adult() {
    for record in "$data"/adult-ecg/*.hea; do
        ctg-fhr --quiet --beats --source ecg --subject adult "${@:3}" "$record" \
            >"adult/$(basename "$record" .hea).csv"
    done
    compare --as beats --subject adult --tolerance 150 --reference-files '*.atr' "$data/adult-ecg" adult
    scores "adult ECG within 150 ms, ${*:3}" "$1" "$2"
}

mkdir scalp adult
scalp 0.999 0.998 --method match
scalp 0.998 0.997 --live
scalp 0.998 0.997 --method peak
adult 0.997 0.995 --method match
adult 0.997 0.994 --live
adult 0.997 0.993 --channels 1
adult 0.9 0.83 --channels 2
adult 0.93 0.82 --method peak --channels 1

# simulated OPTION...: compares three records of one lead, in which the fetus is larger than the mother.
simulated() {
    for seed in 101 102 103; do
        ctg-synth --signal abdominal --fetal 20 --rate 500 --leads 1 --duration 180 --seed $seed "$@" -o $seed.edf
    done
    compare --as beats --source ecg --reference-files '10?.beats.csv' --test-files '*.edf' .
}

while read -r floor options; do
    # shellcheck disable=SC2086 # Several options.
    simulated $options
    figure "simulated scalp ECG, $options: pooled F1" "$(pooled f1)" ">= $floor"
done <<'END'
0.999 --snr 30
0.995 --snr 20
0.36 --snr 12
0.98 --snr 30 --ectopics 1500 --ventricular 0.5
0.97 --snr 30 --bursts 200 --rotations 100
END
simulated --snr 12
figure 'the same, --snr 12: false beats' "$(over sum 'c["extra"]')" '<= 0'
simulated --snr 30 --dropouts 60
figure 'the same, --snr 30 --dropouts 60: false beats' "$(over sum 'c["extra"]')" '<= 20'
