# shellcheck shell=bash disable=SC2154 # scripts/evaluate sets $data.
simulated=$data/doppler-simulated

# truth CASE heard|silent: a trace of the mean rate over 1 s either side of each row, from 3 s after
# the first beat to 3 s before the last. It keeps the rows over 2 s outside, or inside, a dropout.
truth() {
    local files=("$simulated/$1.beats.csv")
    [[ ! -e $simulated/$1.events.csv ]] || files+=("$simulated/$1.events.csv")
    awk -F, -v wanted="$2" '
        function beats_by(t, side) {
            while (at[side] + 2 < count && beat[at[side] + 1] <= t) at[side]++
            return at[side] + (t - beat[at[side]]) / (beat[at[side] + 1] - beat[at[side]])
        }
        function is_within(t, margin, d) {
            for (d in from) if (t > from[d] - margin && t < to[d] + margin) return 1
            return 0
        }
        FNR > 1 && NR == FNR { beat[count++] = $1 }
        $1 == "signal_loss" { from[FNR] = $2; to[FNR] = $3 }
        END {
            print "time_s,fhr_bpm,status"
            at["early"] = at["late"] = 0
            first = int(4 * beat[0] + 0.999999) + 12
            for (row = first; row < int(4 * beat[count - 1]) - 12; row++) {
                t = row / 4
                bpm = 30 * (beats_by(t + 1, "late") - beats_by(t - 1, "early"))
                is_kept = wanted == "heard" ? !is_within(t, 2) : is_within(t, -2)
                print t "," (is_kept ? bpm ",ok" : ",lost")
            }
        }' "${files[@]}"
}

mkdir heard silent
for file in "$simulated"/*.wav; do
    case=$(basename "$file" .wav)
    truth "$case" heard >"heard/$case.csv"
    truth "$case" silent >"silent/$case.csv"
done

# The real clips have no reference to compare with: only a range of rates, or no heart at all. A clip
# is read rightly if 95% of its rates are in range, and they fill 85% of its rows less 4 s.
clips_read_rightly() {
    local file low high
    tail -n +2 "$data/doppler-real/expected.csv" | tr -d '\r' | while IFS=, read -r file low high; do
        ctg-fhr --quiet --method "$1" "$data/doppler-real/$file" | awk -F, -v low="$low" -v high="$high" '
            NR > 1 && $3 != "" { given++; inside += $3 >= low && $3 <= high }
            END { print low == "" ? !given : (inside && inside >= 0.85 * (NR - 17) && inside >= 0.95 * given) }'
    done | awk '{ sum += $1 } END { print sum }'
}

# rates METHOD, and the floors of its five figures.
rates() {
    ctg-fhr --quiet --method "$1" -j "$(nproc)" -o found.csv "$simulated"/*.wav
    compare heard found.csv
    figure "Doppler, $1: % within 5 bpm, mean of cases" "$(over mean 'c["ppa_5bpm_pct"]')" ">= $2"
    figure 'the same, worst case' "$(over min 'c["ppa_5bpm_pct"]')" ">= $3"
    figure '% reported and over 10% off' "$(over mean 'c["coverage_pct"] - c["ppa_pct"]')" "<= $4"
    compare silent found.csv
    figure 'seconds of rate where there is no heart' "$(over sum 'c["n"] / 4')" "<= $5"
    figure 'real clips read rightly' "$(clips_read_rightly "$1")" ">= $6"
}
rates track 99.5 96.5 0.1 1 9
rates acf 49 - 8.5 1 5
rates pitch 60 6 7.3 13 4
for method_and_floor in acf:18.5 pitch:27; do
    method=${method_and_floor%:*}
    ctg-fhr --quiet --method "$method" --no-gate -o found.csv "$simulated"/*.wav
    compare heard found.csv
    figure "Doppler, $method, --no-gate: % reported and over 10% off" \
        "$(over mean 'c["coverage_pct"] - c["ppa_pct"]')" "<= ${method_and_floor#*:}"
done

compare --as beats --align --tolerance 40 "$simulated/clean.beats.csv" "$simulated/clean.wav"
figure 'Doppler beats, clean case: F1 within 40 ms, once aligned' "$(pooled f1)" '>= 0.995'
figure 'mean interval error, ms' "$(pooled interval_mae_ms)" '<= 1.5'
