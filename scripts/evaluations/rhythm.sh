# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# premature_f1 TOLERANCE_S REFERENCE.events.csv...: pooled over records, against NAME.found.csv.
premature_f1() {
    local reference
    for reference in "${@:2}"; do
        awk -F, -v tolerance="$1" '
            FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
            $at["kind"] != "premature_beat" { next }
            NR == FNR { marked[++count] = $at["start_s"]; next }
            {
                found++
                while (passed < count && marked[passed + 1] < $at["start_s"] - tolerance) passed++
                if (passed < count && marked[passed + 1] <= $at["start_s"] + tolerance) { hits++; passed++ }
            }
            END { print hits + 0, count + found }' "$reference" "$(basename "$reference" .events.csv).found.csv"
    done | awk '{ hits += $1; all += $2 } END { if (all) print 2 * hits / all }'
}

for beats in "$data"/ectopic/*.beats.csv; do
    ctg-arrhythmia --quiet -o "$(basename "$beats" .beats.csv).found.csv" "$beats"
done
figure 'premature beats from beat times: pooled F1' \
    "$(premature_f1 0.05 "$data"/ectopic/*.events.csv)" '>= 0.94'

# Record 115 has sinus arrhythmia and no ectopy. Each interval's ratio to a moving mean is squared.
awk 'NR == 1 { print "rr_ms" }
    NR > 2 {
        rr = 1000 * ($1 - last)
        mean = mean ? mean + (rr - mean) / 16 : rr
        print rr * rr / mean
    }
    { last = $1 }' "$data/ectopic/115.beats.csv" >sinus.csv
ctg-arrhythmia --quiet -o sinus.found.csv sinus.csv
figure 'false premature beats in record 115 with its sinus arrhythmia doubled' \
    "$(awk '/,premature_beat,/ { n++ } END { print n + 0 }' sinus.found.csv)" '<= 45'

# A Doppler beat is marked at a sound, which follows the true beat.
for seed in 11 12 13; do
    ctg-synth --signal abdominal --duration 300 --ectopics 300 --seed $seed -o abdominal-$seed.edf
    ctg-synth --signal doppler --duration 300 --ectopics 300 --seed $seed -o doppler-$seed.wav
    ctg-arrhythmia --quiet -o abdominal-$seed.found.csv abdominal-$seed.edf
    ctg-arrhythmia --quiet -o doppler-$seed.found.csv doppler-$seed.wav
done
figure 'the same from simulated abdominal ECG' "$(premature_f1 0.05 abdominal-*.events.csv)" '>= 0.95'
figure 'the same from simulated Doppler' "$(premature_f1 0.15 doppler-*.events.csv)" '>= 0.9'

# burdens OPTION...: the percentage of each record's beats that is premature.
burdens() {
    ctg-arrhythmia --quiet --summary --source abdominal "$@" |
        awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next } { print $at["burden_pct"] }'
}
figure 'burden of ARR_07, %' "$(burdens "$data/unlabelled/ARR_07.hea")" '>= 10'
figure 'burden of ARR_09, %' "$(burdens "$data/unlabelled/ARR_09.hea")" '<= 1'
figure 'highest burden of the r records, %' \
    "$(burdens "$data"/abdominal/r*.edf | sort -g | tail -n 1)" '<= 0.2'
figure 'heart-sound records said to have ectopy' \
    "$(ctg-arrhythmia --quiet --summary --source sound "$data"/heart-sounds/*.wav |
        awk '/ectopy,/ { n++ } END { print n + 0 }')" '<= 0'
figure 'halvings in labour traces' \
    "$(ctg-arrhythmia --quiet "$data"/labour/*.hea | awk '/,suspected_block,/ { n++ } END { print n + 0 }')" '<= 1'
