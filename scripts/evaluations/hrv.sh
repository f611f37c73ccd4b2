# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# median_gap COLUMN REFERENCE TEST: the median over records of the relative difference, in percent.
# An empty cell counts as 100.
median_gap() {
    awk -F, -v name="$1" '
        { sub(/\r$/, "") }
        FNR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i; next }
        NR == FNR { reference[$1] = $at; next }
        $1 in reference { print 100 * sqrt(($at / reference[$1] - 1) ^ 2) }' "$2" "$3" | sort -g |
        awk '{ gaps[NR] = $1 } END { if (NR) print (gaps[int((NR + 1) / 2)] + gaps[int(NR / 2) + 1]) / 2 }'
}

ctg-hrv --quiet --measures stv -o ours.csv "$data"/morphology/*.fhr
figure 'STV: median % from STVcalc' "$(median_gap stv_ms "$data/morphology/stvcalc.csv" ours.csv)" '<= 5'
figure 'LTV: median % from STVcalc' "$(median_gap ltv_ms "$data/morphology/stvcalc.csv" ours.csv)" '<= 7'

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
figure 'RMSSD among ectopic beats: median % from that by labels' \
    "$(median_gap rmssd_ms by_labels.csv by_rhythm.csv)" '<= 6'
