# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
labour=(--signal trace --contractions 18 --dip-share 0.5)
ctg-synth "${labour[@]}" --duration 1:30:00 -o labour.csv
for ending in html pdf png svg; do
    measure ctg-report -o "labour.$ending" labour.csv
    figure "ctg-report, a 90-minute trace as ${ending^^}: CPU seconds" "$cpu_s" '<= 0.3'
done

# Twins, the mother and toco, with a loss every two minutes and a spike of one row every hour.
ctg-synth "${labour[@]}" --duration 24:00:00 --fetuses 2 -o twins.csv
awk -F, -v OFS=, '
    NR == 1 { print $0, "mhr_bpm"; next }
    rand() < 0.002 { lost = 200 * rand() }
    lost-- > 0 { $2 = 0 }
    NR % 14400 == 7001 { $2 = 233 }
    { print $0, int(80 + 10 * rand()) }' twins.csv >day.csv
measure ctg-report --no-clean -o day.html day.csv
figure 'ctg-report, a day of twins as HTML: CPU seconds' "$cpu_s"
figure 'the same: MB' "$(stat -c %s day.html) / 1e6" '<= 5'
figure 'the same: of 24 spikes one row long, those drawn' \
    "$(python3 "$root/cmd/tests/report_page.py" day.html line 'Fetus 1' | grep ',233,' | cut -d, -f1 | sort -u | wc -l)" '== 24'
