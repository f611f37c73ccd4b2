# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# The reference is the rate that ctg-fhr finds in the same record's ECG.
mkdir ecg upstroke acf
while read -r record lead wave; do
    header=$data/formats/wfdb/$record.hea
    ctg-fhr --quiet --subject adult --source ecg --channels "$lead" -o "ecg/$record.csv" "$header"
    for method in upstroke acf; do
        ctg-fhr --quiet --subject adult --source pulse --channels "$wave" --method $method \
            -o "$method/$record.csv" "$header"
    done
done <<'END'
a103l II,V PLETH
v102s II,V PLETH
03700181 MCL1 ABP
041s III,I,V PLETH
END

# rates METHOD, and the floors of its four figures.
rates() {
    compare ecg "$1"
    figure "pulse waves, $1: % of rows with a rate, mean of records" "$(over mean 'c["coverage_pct"]')" ">= $2"
    figure 'the same: worst record' "$(over min 'c["coverage_pct"]')" ">= $3"
    compare --epoch 4 ecg "$1"
    figure '% of 4 s epochs with a rate that are within 5 bpm, mean of records' "$(over mean 'c["within_5bpm_pct"]')" ">= $4"
    figure 'the same: worst record' "$(over min 'c["within_5bpm_pct"]')" ">= $5"
}
rates upstroke 80 70 94 85
rates acf 71 46 86 60
