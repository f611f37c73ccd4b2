#!/usr/bin/env bash
# ctg-features: its values are the other tools', and its facts are the headers'.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

labour=$testdata/labour.csv

# holds PREFIX TOOL ARGUMENT...: ./out has each cell of the tool's table, under its name or, where
# that is there, under the name with the prefix.
holds() {
    "$2" -q "${@:3}" >tool.csv
    python3 - "$1" <<'END'
import csv, sys
ours, theirs = (list(csv.DictReader(open(path))) for path in ("out", "tool.csv"))
assert len(ours) == len(theirs) > 0, (len(ours), len(theirs))
for our, their in zip(ours, theirs):
    for name, value in their.items():
        assert our.get(sys.argv[1] + name, our[name]) == value, (name, our[name], value)
END
}

# fact NAME: a column of ./out, whose cells may be quoted, with | between the rows.
fact() {
    python3 -c 'import csv, sys; print("|".join(row[sys.argv[1]] for row in csv.DictReader(open("out"))))' "$1"
}

# wfdb NAME COMMENT...: a record of 3 min at 140 bpm.
wfdb() {
    printf '\x8c\x00%.0s' {1..720} >"$1.dat"
    printf '%s\n' "$1 1 4 720" "$1.dat 16 1/bpm 12 0 0 0 0 FHR" "${@:2}" >"$1.hea"
}

test_values_are_those_of_the_tools() {
    local input
    sox "$testdata/doppler.wav" clip.wav trim 0 20
    for input in "$labour" clip.wav "$testdata/doppler.beats.csv"; do
        exits 0 ctg-features --method guideline --entropy-length 1 "$input"
        holds none ctg-events --summary --method guideline "$input"
        holds none ctg-fhr --summary "$input"
        holds hrv_ ctg-hrv --measures all,trace --entropy-length 1 "$input"
        equal "$(head -n 1 out | tr , '\n' | sort | uniq -d | wc -l)" 0
    done
    between 1 "$(fact rmssd_ms)" 50
}

test_windows_are_those_of_the_tools() {
    exits 0 ctg-features --from 60 --window 7:00 "$labour"
    says 'last window is only 300.0 s'
    holds none ctg-events --from 60 --window 7:00 "$labour"
    holds hrv_ ctg-hrv --measures all,trace --from 60 --window 7:00 "$labour"
    ctg-fhr "$labour" >trace.csv
    exits 0 ctg-features --window 10:00 --step 5:00 --format json trace.csv
    equal "$(json '[row["start_s"] for row in records[0]["rows"]], records[0]["summary"]["duration_s"]')" \
        '([0.0, 300.0, 600.0], 1200.0)'
    ctg-fhr --summary --from 300 --to 900 trace.csv >middle.csv
    near "$(json 'records[0]["rows"][1]["median_bpm"]')" "$(cells median_bpm middle.csv)" 0
    refuses '--step needs --window' ctg-features --step 60 "$labour"
    refuses 'for a fetus' ctg-features --subject adult "$labour"
}

test_measures_of_a_trace_are_a_direct_computation() {
    python3 - <<'END'
import math, random, statistics
random.seed(1)
rates = [140.0]
for _ in range(399):
    rates.append(round(4 * (140 + 0.9 * (rates[-1] - 140) + random.gauss(0, 1))) / 4)
runs = [rates[:150], rates[160:]]
with open("trace.csv", "w") as file:
    print("time_s,fhr_bpm,status", file=file)
    for i, rate in enumerate(rates):
        print(f"{i / 4},,lost" if 150 <= i < 160 else f"{i / 4},{rate},ok", file=file)
steps = [(sum(run[i:i + 10]) - sum(run[i - 10:i])) / 20 for run in runs for i in range(10, len(run) - 9)]
near = 0.2 * statistics.stdev(runs[0] + runs[1])
templates = [run[i:i + 3] for run in runs for i in range(len(run) - 2)]
pairs = [abs(a[2] - b[2]) <= near for i, a in enumerate(templates) for b in templates[:i]
         if abs(a[0] - b[0]) <= near and abs(a[1] - b[1]) <= near]
with open("wanted", "w") as file:
    print(-statistics.mean(s for s in steps if s < 0), -statistics.mean(s for s in steps if s > 0),
          math.log(len(pairs) / sum(pairs)), file=file)
END
    local dc ac entropy
    read -r dc ac entropy <wanted
    exits 0 ctg-features trace.csv
    near "$(fact trace_dc_bpm)" "$dc" 0.0006
    near "$(fact trace_ac_bpm)" "$ac" 0.0006
    near "$(fact trace_sampen)" "$entropy" 0.00006
    between 1 "$(fact trace_dfa_alpha1)" 1.7
    equal "$(fact dc_ms)$(fact sampen)$(fact dfa_alpha1)" ''
}

test_facts_line_up_across_records() {
    wfdb a '#-- Outcome measures' '#pH           7.14' '#Gest. weeks 37' '#Code  007' '#BE   NaN'
    wfdb b '# <age>: 28  <sex>: F' '#pH           7' '#Code  12' '# Drug: one' '# Drug = =two, three' '#BE -3.5'
    exits 0 ctg-features -q --metadata a.hea b.hea "$labour"
    equal "$(head -n 1 out | grep -o 'meta_.*')" \
        meta_start_time,meta_ph,meta_gest_weeks,meta_code,meta_be,meta_age,meta_sex,meta_drug
    equal "$(fact meta_ph) $(fact meta_gest_weeks) $(fact meta_code) $(fact meta_be)" '7.14|7| 37|| 007|12| |-3.5|'
    equal "$(fact meta_sex) $(fact meta_drug)" '|F| |one; =two, three|'
    ctg-features -q --metadata -j 3 a.hea b.hea "$labour" >threads.csv
    same_file out threads.csv
    ctg-features -q --metadata --shard 1/3 a.hea b.hea "$labour" >shard.csv
    same_file <(head -n 2 out) shard.csv
    exits 0 ctg-features -q --metadata --format json a.hea b.hea
    equal "$(json '[(r["summary"]["meta_ph"], r["summary"]["meta_code"]) for r in records]')" \
        "[(7.14, '007'), (7, '12')]"
    refuses 'missing.hea: cannot open' ctg-features -q --metadata missing.hea a.hea
    equal "$(fact meta_ph)" 7.14
}

test_names_are_given_only_when_asked_for() {
    wfdb a '# Patient name: Jane Roe' '# Jane Roe' '# Date of birth: 1990-01-02' '# Birth weight: 3200'
    ctg-convert -o b.edf a.hea
    printf '%-80s%-80s' 'P17 F 02-MAY-1991 Mary_Roe' 'Startdate X S9 Ann_Roe Monitor_3' |
        dd of=b.edf bs=1 seek=8 conv=notrunc status=none
    exits 0 ctg-features --metadata a.hea - <b.edf
    equal "$(fact meta_birth_weight) $(fact meta_patient_id) $(fact meta_equipment)" '3200| |P17 |Monitor 3'
    if grep -iE 'roe|199[01]-|MAY' out err; then fail 'a name or a date of birth is shown'; fi
    exits 0 ctg-features --metadata --patient-name a.hea b.edf
    equal "$(fact meta_patient_name) $(fact meta_technician) $(fact meta_comments)" \
        'Jane Roe|Mary Roe |Ann Roe Jane Roe|'
    refuses '--patient-name needs --metadata' ctg-features --patient-name a.hea
}

test_too_many_facts_are_a_warning() {
    wfdb a "$(seq -f '#Key %g: 1' 600)"
    exits 0 ctg-features --metadata a.hea
    says 'some facts of its header are left out'
    equal "$(head -n 1 out | grep -o meta_ | wc -l)" 500
}

test_no_tool_takes_the_table_for_data() {
    local format
    for format in csv json; do
        ctg-features -q --window 60 --metadata --format $format -o table.$format "$labour"
        refuses 'cannot be analysed|holds no' ctg-fhr table.$format
    done
}

test_what_every_trace_lacks_is_no_warning() {
    exits 0 ctg-features "$labour"
    says_nothing
    exits 0 ctg-features --measures all "$labour"
    says 'a trace holds no beats'
}

test_messages_name_the_records_of_one_table() {
    printf '%s\n' record,time_s,fhr_bpm first,0,140 first,0.25,140 second,0,90 second,0.25,90 >rates.csv
    exits 0 ctg-features rates.csv
    says "rates.csv: warning: record 'second': "
    printf '%s\n' record,kind,start_s,end_s first,contraction,1,50 second,contraction,1,50 >marks.csv
    refuses "marks.csv: record 'first': holds events" ctg-features marks.csv
    says "marks.csv: record 'second': holds events"
}

run_tests
