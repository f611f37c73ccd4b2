# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# beats NAMES ENDING CHANNELS: scores the fetal beats of those records within 50 ms.
beats() {
    compare --as beats --source abdominal --channels "$3" \
        --reference-files "$1.beats.csv" --test-files "$1.$2" "$data/abdominal"
}

beats 'a*' hea 1,2,3,4
figure 'abdominal ECG, four leads: mean F1, one-minute records' "$(over mean 'c["f1"]')" '>= 0.995'
beats 'r*' edf Abdomen_1,Abdomen_2,Abdomen_3,Abdomen_4
figure 'the same, five-minute records' "$(over mean 'c["f1"]')" '>= 0.998'

sum=0
for lead in 1 2 3 4; do
    beats 'a*' hea $lead
    sum+=" + $(over mean 'c["f1"]')"
done
figure 'the same, one-minute records, each lead alone' "($sum) / 4" '>= 0.77'
