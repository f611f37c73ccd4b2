# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# marked FOLDER: that folder's marked events, as one table. A record may have none, so each
# gets a row at its start.
marked() {
    echo record,kind,start_s,end_s
    awk -F, '{
        sub(/\r$/, "")
        record = FILENAME
        gsub(/.*\/|\..*/, "", record)
        print record "," (FNR == 1 ? "start,0,0" : $1 "," $2 "," $3)
    }' "$data/$1"/*.events.csv
}

# f1 KIND: of found.csv against marked.csv, pooled over records.
f1() {
    compare --as events --overlap 5 --kinds "$1" marked.csv found.csv
    pooled f1
}

marked morphology >marked.csv
ctg-events --quiet -o found.csv "$data"/morphology/*.fhr
figure 'decelerations: F1, nothing masked' "$(f1 deceleration)" '>= 0.79'
figure 'accelerations: F1, nothing masked' "$(f1 acceleration)" '>= 0.73'
ctg-events --quiet --method guideline -o found.csv "$data"/morphology/*.fhr
figure 'decelerations by the literal rule' "$(f1 deceleration)" '>= 0.68'
figure 'accelerations by the literal rule' "$(f1 acceleration)" '>= 0.7'

marked labour >marked.csv
ctg-events --quiet -o found.csv "$data"/labour/*.hea
figure 'contractions from toco: F1, nothing masked' "$(f1 contraction)" '>= 0.82'

# The half hours of the first stage on which the obstetricians have a majority: theirs, figo, grade.
for start in 0 1800; do
    ctg-events --quiet --summary --from $start --to $((start + 1800)) -o graded.csv "$data"/cohort/*.hea
    awk -F, -v start=$start '
        { sub(/\r$/, "") }
        NR == FNR { if ($2 == 1 && $3 == start) majority[$1] = $9; next }
        FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
        majority[$1] ~ /^(normal|suspicious|pathological)$/ { print majority[$1] "," $at["figo"] "," $at["grade"] }
        ' "$data/cohort/grades.csv" graded.csv
done >grades.csv

# kappa COLUMN: of that column of grades.csv against the majority.
kappa() {
    awk -F, -v ours="$1" '{ agreed += $1 == $ours; a[$1]++; b[$ours]++ }
        END { for (k in a) chance += a[k] * b[k] / NR ^ 2; print (agreed / NR - chance) / (1 - chance) }' grades.csv
}

# called_pathological MAJORITY: the share of such half hours with that grade.
called_pathological() {
    awk -F, -v theirs="$1" '$1 == theirs { all++; called += $3 == "pathological" } END { print called / all }' grades.csv
}
figure 'grade: kappa against the majority of obstetricians' "$(kappa 3)" '>= 0.55'
figure 'grade: pathological half hours found' "$(called_pathological pathological)" '>= 0.7'
figure 'grade: normal half hours called pathological' "$(called_pathological normal)" '<= 0.01'
figure 'figo: kappa against the same' "$(kappa 2)" '>= 0.26'

# The second stage, whose spans differ from record to record.
awk -F, '{ sub(/\r$/, "") } NR == 1 || ($2 == 2 && $9 ~ /^(normal|suspicious|pathological)$/)' \
    "$data/cohort/grades.csv" >second.csv
cut -d, -f1,3,4 second.csv >spans.csv
awk -F, -v folder="$data/cohort" 'NR > 1 { print folder "/" $1 ".hea" }' spans.csv >files
ctg-events --quiet --summary --spans spans.csv --files-from files -o graded.csv
awk -F, 'NR == FNR { majority[$1] = $9; next }
    FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
    { print majority[$1] "," $at["figo"] "," $at["grade"] }' second.csv graded.csv >grades.csv
figure 'grade in the second stage: kappa' "$(kappa 3)" '>= 0.16'
figure 'the same: normal spans called pathological' "$(called_pathological normal)" '<= 0.18'

# Every simulated deceleration has the one type.
for type_and_floor in variable:96 early:88 late:84; do
    type=${type_and_floor%:*}
    for seed in {31..35}; do
        ctg-synth --signal trace --duration 3600 --decelerations 0 --contractions 24 --dip-share 1 \
            --dip-type "$type" --seed "$seed" -o "trace$seed.csv"
    done
    figure "simulated $type decelerations: % of those found that get that type" "$(
        ctg-events --quiet trace3?.csv |
            awk -F, -v type="$type" '$2 == "deceleration" { all++; right += $5 == type } END { print 100 * right / all }'
    )" ">= ${type_and_floor#*:}"
done
figure 'sinusoidal patterns in real traces' "$(ctg-events --quiet "$data"/morphology/*.fhr "$data"/labour/*.hea |
    awk -F, '$2 == "sinusoidal" { n++ } END { print n + 0 }')" '<= 0'

# irregular OPTION...: how many records have that caveat.
irregular() {
    ctg-events --quiet --summary "$@" | awk '/irregular rhythm/ { n++ } END { print n + 0 }'
}
figure 'monitor traces with the caveat of an irregular rhythm' \
    "$(irregular "$data"/morphology/*.fhr "$data"/labour/*.hea)" '<= 1'
figure 'ARR_07 has it' "$(irregular --source abdominal "$data/unlabelled/ARR_07.hea")" '>= 1'

# A marked span counts as found if contractions cover over a quarter of it.
marked ehg >marked.csv
ctg-events --quiet --source ehg --channels EHG1,EHG2,EHG3 -o found.csv "$data"/ehg/*.hea
figure 'contractions from electrical leads: mean of sensitivity and specificity' "$(awk -F, '
    NR == FNR { if ($2 == "contraction") { starts[$1, ++found[$1]] = $3; ends[$1, found[$1]] = $4 }; next }
    FNR > 1 {
        covered = 0
        for (i = 1; i <= found[$1]; i++) {
            shared = (ends[$1, i] < $4 ? ends[$1, i] : $4) - (starts[$1, i] > $3 ? starts[$1, i] : $3)
            if (shared > 0) covered += shared
        }
        spans[$2]++
        hits[$2] += covered > ($4 - $3) / 4
    }
    END { print (hits["contraction"] / spans["contraction"] + 1 - hits["quiet"] / spans["quiet"]) / 2 }
    ' found.csv marked.csv)" '>= 0.88'
