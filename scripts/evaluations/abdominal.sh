# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# beats FOLDER NAMES ENDING [OPTION...]: scores the fetal beats of those records within 50 ms.
beats() {
    compare --as beats --source abdominal "${@:4}" \
        --reference-files "$2.beats.csv" --test-files "$2.$3" "$1"
}

beats "$data/abdominal" 'a*' hea
figure 'abdominal ECG, four leads: mean F1, one-minute records' "$(over mean 'c["f1"]')" '>= 0.995'
figure 'the same: worst record' "$(over min 'c["f1"]')" '>= 0.96'
beats "$data/abdominal" 'r*' edf --channels Abdomen_1,Abdomen_2,Abdomen_3,Abdomen_4
figure 'the same, five-minute records: mean F1' "$(over mean 'c["f1"]')" '>= 0.998'

for lead in 1 2 3 4; do
    beats "$data/abdominal" 'a*' hea --channels $lead
    cp "$scratch/table.csv" "lead$lead.csv"
done
read -r each best < <(awk -F, '
    FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
    $at["records"] == "" { sum += $at["f1"]; count++; if ($at["f1"] + 0 >= top[$1]) top[$1] = $at["f1"] + 0 }
    END { for (record in top) best += top[record]; print sum / count, 4 * best / count }' lead?.csv)
figure 'the same, one-minute records, each lead alone: mean F1' "$each" '>= 0.78'
figure "the same, each record's best lead alone" "$best" '>= 0.96'

# A header that gives another sampling rate plays the record at another speed.
mkdir speeds
for header in "$data"/abdominal/a*.hea; do
    record=$(basename "$header" .hea)
    cp "${header%.hea}.dat" speeds
    for percent in 80 115 130; do
        awk -v percent=$percent 'NR == 1 { $1 = $1 "_" percent; $3 *= percent / 100 } 1' "$header" \
            >"speeds/${record}_$percent.hea"
        awk -v percent=$percent 'NR == 1 { print; next } { printf "%.4f\n", $1 * 100 / percent }' \
            "${header%.hea}.beats.csv" >"speeds/${record}_$percent.beats.csv"
    done
done
beats speeds 'a*' hea
figure 'the same, four leads at 80%, 115% and 130% speed: mean F1' "$(over mean 'c["f1"]')" '>= 0.995'
figure 'the same: worst record' "$(over min 'c["f1"]')" '>= 0.96'

hard=$data/abdominal-hard
beats "$hard" '*' hea
figure 'abdominal ECG, further records: mean F1' "$(over mean 'c["f1"]')" '>= 0.985'
figure 'the same: worst record' "$(over min 'c["f1"]')" '>= 0.9'

mkdir reference sure
cp "$hard"/*.beats.csv reference
for header in "$hard"/*.hea; do
    ctg-fhr --quiet --beats "$header" | awk -F, '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; print "time_s"; next }
        $at["quality"] >= 0.9 { print $at["time_s"] }' >"sure/$(basename "$header" .hea).beats.csv"
done
compare --as beats reference sure
figure 'the same: percent wrong among beats of quality 0.9 and up' \
    "100 * $(over sum 'c["extra"]') / $(over sum 'c["n_test"]')" '<= 1.2'

ctg-fhr --quiet --summary -o "$scratch/table.csv" "$hard"/*.edf
figure 'abdominal ECG, one healthy pregnancy: mean percent lost' "$(over mean 'c["lost_pct"]')" '<= 7'
ctg-fhr --quiet --summary --source abdominal -o "$scratch/table.csv" "$data"/adult-ecg/*.hea
figure "adults' ECGs read as abdominal: least percent lost" "$(over min 'c["lost_pct"]')" '>= 99.9'

seed=200
while read -r options; do
    # shellcheck disable=SC2086 # Several options.
    ctg-synth --signal abdominal --seed $((++seed)) $options -o "$seed.edf"
    compare --as beats "$seed.beats.csv" "$seed.edf"
    figure "simulated abdominal ECG, $options: F1" "$(over min 'c["f1"]')" '>= 0.98'
done <<'END'
--baseline 50
--baseline 240
--ectopics 600
--rotations 120
--leads 34 --rate 2000 --mains 60
--rate 250 --snr 8 --bursts 200
--leads 1 --rotations 120
END

for leads in 1 4; do
    warned=0
    for seed in {211..220}; do
        ctg-synth --signal abdominal --fetuses 2 --leads $leads --seed "$seed" -o twins.edf
        ctg-fhr -o twins.csv twins.edf 2>warnings
        if grep -q twins warnings; then warned=$((warned + 1)); fi
    done
    figure "simulated twins, --leads $leads: records of 10 with a warning" $warned ">= $((leads > 1 ? 8 : 1))"
done
