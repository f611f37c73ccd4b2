# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
# spans KIND FILE...: for each marked span, its rows with a rate and how many of those are rejected.
# The traces, as ctg-fhr prints them, come on standard input.
spans() {
    awk -F, -v kind="$1" '
        { sub(/\r$/, "") }
        FNR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        FILENAME != "-" {
            record = FILENAME; sub(/.*\//, "", record); sub(/\.events\.csv$/, "", record)
            if ($at["kind"] !~ kind) next
            n = ++count[record]; kinds[record, n] = $at["kind"]
            from[record, n] = $at["start_s"]; to[record, n] = $at["end_s"]
            next
        }
        $1 != record || !started { record = $1; started = 1; now = 0; until = -1 }
        $2 >= until {
            now = 0; until = 1e18
            for (n = 1; n <= count[record]; n++) {
                if (from[record, n] <= $2 && $2 < to[record, n]) now = n
                edge = $2 < from[record, n] ? from[record, n] : to[record, n]
                if ($2 < edge && edge < until) until = edge
            }
            span = record SUBSEP now
        }
        now && $at["status"] != "lost" { rated[span]++; rejected[span] += $at["status"] != "ok" }
        END { for (span in kinds) print kinds[span], rated[span] + 0, rejected[span] + 0 }' \
        "${@:2}" -
}

# false_signal WHAT LEAST-SENSITIVITY LEAST-PREDICTIVE-VALUE OPTION...
false_signal() {
    ctg-fhr --quiet "${@:4}" |
        spans '^fhr_(true|false)$' "$data"/false-signal/*.events.csv |
        awk '$1 == "fhr_false" { marked += $2; hits += $3 } { all += $3 }
            END { print hits / marked, hits / all }' >shares
    read -r sensitivity predictive <shares
    figure "false signal, $1, in-sample: sensitivity" "$sensitivity" ">= $2"
    figure 'the same: predictive value' "$predictive" ">= $3"
}
traces=("$data"/false-signal/*.fhrm)
false_signal 'as recorded' 0.96 0.98 "${traces[@]}"
false_signal 'without the mother' 0.83 0.96 --channels FHR,TOCO "${traces[@]}"

# --live does not read FHRMA files, so it gets their rates as a table.
ctg-fhr --quiet --no-clean "${traces[@]}" | cut -d, -f1-3,8,9 >traces.csv
false_signal 'live' 0.86 0.96 --live traces.csv
cut -d, -f1-3,5 traces.csv | false_signal 'live, without the mother' 0.55 0.95 --live

# removed FOLDER ENDING: decelerations that lose over a third of their rates.
removed() {
    ctg-fhr --quiet "$data/$1"/*."$2" | spans '^deceleration$' "$data/$1"/*.events.csv |
        awk '{ count += 3 * $3 > $2 } END { print count }'
}
figure 'FHRMA decelerations removed by cleaning, in-sample' "$(removed morphology fhr)" '<= 3'
figure 'CTU-UHB decelerations removed by cleaning' "$(removed labour hea)" '<= 12'

# moved_to BPM: the % rejected of a rate that is moved there from minute 10 to 20, over 30 s.
# The rest is the first half hour of each labour trace, as cleaned.
moved_to() {
    ctg-fhr --quiet --to 1800 "$data"/labour/*.hea | awk -F, -v level="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; print "record,time_s,fhr_bpm,toco"; next }
        $1 != record { record = $1; sum = count = 0 }
        { bpm = $at["fhr_bpm"]; share = ($2 < 900 ? $2 - 600 : 1200 - $2) / 30 }
        bpm != "" && share <= 0 { sum += bpm; count++ }
        bpm != "" && share > 0 && count {
            bpm += (share < 1 ? share : 1) * (level * bpm * count / sum - bpm)
        }
        { print $1 "," $2 "," (bpm > 240 ? 240 : bpm) "," $at["toco"] }' | ctg-fhr --quiet | awk -F, '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        $2 >= 600 && $2 < 1200 && $at["status"] != "lost" { rated++; gone += $at["status"] != "ok" }
        END { print 100 * gone / rated }'
}
figure 'CTU-UHB traces slowed to 70 bpm: % rejected' "$(moved_to 70)" '<= 3'
figure 'the same to 100 bpm' "$(moved_to 100)" '<= 3'
figure 'the same sped to 200 bpm' "$(moved_to 200)" '<= 3'
