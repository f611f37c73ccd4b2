# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data and $root.
# gaps WHAT COLUMN REFERENCE TEST MEDIAN-FLOOR WORST-FLOOR: of the records' relative differences, in
# percent. An empty cell counts as 100.
gaps() {
    awk -F, -v name="$2" '
        { sub(/\r$/, "") }
        FNR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; next }
        NR == FNR { reference[$1] = $at; next }
        $1 in reference { print 100 * sqrt(($at / reference[$1] - 1) ^ 2) }' "$3" "$4" | sort -g >sorted
    figure "$1: median % apart" "$(awk '
        { gaps[NR] = $1 }
        END { if (NR) print (gaps[int((NR + 1) / 2)] + gaps[int(NR / 2) + 1]) / 2 }' sorted)" "<= $5"
    figure 'the same: worst record' "$(tail -n 1 sorted)" "<= $6"
}

ctg-hrv --quiet --measures stv -o ours.csv "$data"/morphology/*.fhr
gaps 'STV against STVcalc' stv_ms "$data/morphology/stvcalc.csv" ours.csv 3 60
gaps 'LTV against STVcalc' ltv_ms "$data/morphology/stvcalc.csv" ours.csv 5 43

# The count, mean, SDNN, RMSSD and pNN50, computed directly from the annotations' sample numbers.
figure 'MIT-BIH 100: largest gap in the time domain' "$(
    ctg-hrv --quiet --subject adult "$data/formats/wfdb/100.atr" | awk -F, 'NR == 2 {
        count = split("2204 795.0116 35.9609 27.4805 5.3481", direct, " ")
        for (i = 1; i <= count; i++)
            if ((gap = sqrt(($(i + 3) - direct[i]) ^ 2)) > largest) largest = gap
        print largest + 0
    }'
)" '<= 0.001'

# Cleaning by rhythm alone, against cleaning by the database's labels of premature beats.
mkdir labelled
for beats in "$data"/ectopic/*.beats.csv; do
    awk -F, '
        FNR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /^(start|time)_s\r?$/) at = i }
        NR == FNR { premature[$at + 0]; next }
        FNR == 1 { print "time_s,label"; next }
        { print $at + 0 "," (($at + 0) in premature ? "V" : "N") }' CONVFMT=%.6f \
        "${beats%.beats.csv}.events.csv" "$beats" >"labelled/$(basename "$beats")"
done
ctg-hrv --quiet --measures time -o by_labels.csv labelled/*.csv
ctg-hrv --quiet --measures time -o by_rhythm.csv --no-labels labelled/*.csv
gaps 'RMSSD cleaned by rhythm, against by labels' rmssd_ms by_labels.csv by_rhythm.csv 4 155

# percent_over COLUMN: how far the mean of that column in found.csv lies over its mean in true.csv.
percent_over() {
    awk -F, -v name="$1" '
        FNR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; next }
        { sum[FILENAME] += $at }
        END { print 100 * (sum["found.csv"] / sum["true.csv"] - 1) }' true.csv found.csv
}

while read -r snr floors; do
    ctg-synth --duration 600 --seed 31 --snr "$snr" -o heart.wav
    ctg-hrv --quiet -o true.csv heart.beats.csv
    ctg-hrv --quiet -o found.csv heart.wav
    for floor in $floors; do
        figure "simulated Doppler, --snr $snr: % too high, ${floor%:*}" "$(percent_over "${floor%:*}")" "<= ${floor#*:}"
    done
done <<'END'
15 sdnn_ms:0.5 stv_ms:1 lf_ms2:1 rmssd_ms:14 hf_ms2:33
6 sdnn_ms:1 stv_ms:1 lf_ms2:1 rmssd_ms:25 hf_ms2:63
0 sdnn_ms:1.5 stv_ms:1.5 lf_ms2:1 rmssd_ms:52 hf_ms2:160
-6 sdnn_ms:4 stv_ms:2 lf_ms2:1.5 rmssd_ms:140 hf_ms2:570
END

/usr/bin/python3 -B "$root/scripts/evaluations/hrv_bands.py" >figures
while IFS=$'\t' read -r what value floor; do
    figure "$what" "$value" "$floor"
done <figures
