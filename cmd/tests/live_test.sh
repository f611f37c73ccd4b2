#!/usr/bin/env bash
# ctg-fhr --live. Input is fed in steps and held back, so no test depends on the machine's speed.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# follow OPTION...: starts the tool on a FIFO, which descriptor 3 writes to.
follow() {
    mkfifo in
    : >out
    ctg-fhr --live "$@" in >out 2>err &
    follower=$!
    exec 3>in
}

# await COUNT [PATTERN]: waits until the output holds that many matches, by default rows.
await() {
    for _ in $(seq 500); do
        (($(awk -v p="${2:-^in,}" '{ n += gsub(p, "") } END { print n + 0 }' out) >= $1)) && return
        sleep 0.02
    done
    fail "fewer than $1 rows came: $(tail -n 1 out) $(cat err)"
}

finish() {
    exec 3>&-
    wait "$follower"
}

packets() {
    for _ in $(seq "$1"); do printf '\376\012\214\000'; done
}

# A C block at 140 bpm.
second() {
    printf '\020\002C\0\0\102\060\102\060\102\060\102\060'
    head -c 24 /dev/zero
    printf '\020\003\256\114'
}

test_packets_are_one_behind() {
    follow --no-clean
    for step in 1 2 3; do
        packets 4 >&3
        await $((8 * step - 2))
    done
    finish
    packets 12 | ctg-fhr | cut -d, -f2- >whole
    cut -d, -f2- out >followed
    same_file followed whole
}

test_series50_is_not_behind() {
    follow --no-clean
    for step in 1 2 3; do
        second >&3
        await $((4 * step))
    done
    finish
    equal "$(cells fhr_bpm | uniq -c | xargs)" '12 140.00'
}

test_cleaning_holds_rows_back_under_2_s() {
    follow
    for step in $(seq 70); do
        second >&3
        ((step < 67)) || await $((4 * step - 7))
    done
    finish
    equal "$(cells fhr_bpm | uniq -c | xargs)" '280 140.00'
}

# feed_audio FILE OPTION...: each second sent brings every row up to 3 s before its end.
feed_audio() {
    local rate
    rate=$(soxi -r "$1")
    sox "$1" -b 16 sent.wav trim 0 12
    ctg-fhr --live "${@:2}" sent.wav >whole
    follow "${@:2}"
    head -c 44 sent.wav >&3
    for step in $(seq 12); do
        dd if=sent.wav iflag=skip_bytes,count_bytes skip=$((44 + 2 * rate * (step - 1))) \
            count=$((2 * rate)) status=none >&3
        await "$(awk -F, -v end=$((step - 3)) 'NR > 1 && $2 <= end { n++ } END { print n + 0 }' whole)"
    done
    finish
}

test_doppler_rows_are_within_3_s() {
    feed_audio "$testdata/doppler.wav"
    between 36 "$(grep -c ,ok, out)" 48
}

test_doppler_beats_are_within_3_s() {
    feed_audio "$testdata/doppler.wav" --beats
    between 18 "$(grep -c ^in, out)" 32
}

test_a_slow_pulse_is_within_3_s() {
    sox -R -r 200 -n pulse.wav synth 12 sine 0.6 vol 0.5
    feed_audio pulse.wav --source pulse
    near "$(cells fhr_bpm | grep . | tail -n 1)" 36 0.2
}

test_a_signal_leaves_valid_json() {
    local status=0
    follow --format json
    packets 8 >&3
    await 8 '"time_s":'
    kill -TERM "$follower"
    wait "$follower" 2>/dev/null || status=$?
    equal "$status" 143
    equal "$(json 'len(records[0]["rows"])')" 16
    equal "$(json '[records[0]["summary"][k] for k in ("duration_s", "mean_bpm", "median_bpm")]')" \
        '[4.0, 140.0, None]'
}

test_pieces_of_a_table_make_one_record() {
    follow --format json
    printf 'record,time_s,rr_ms\na,0.5,\na,1,500\na,1.5,500\n' >&3
    await 4 '"time_s":'
    printf 'a,2,500\na,2.5,500\nb,1,\nb,1.4,400\n' >&3
    finish
    equal "$(json '[(r["record"], r["summary"]["mean_bpm"]) for r in records]')" \
        "[('a', 120.0), ('b', 150.0)]"
    equal "$(json '[4 * row["time_s"] for row in records[0]["rows"]] == list(range(10))')" True
}

test_what_cannot_be_live_says_so() {
    sox "$testdata/doppler.wav" in.flac trim 0 5
    refuses 'leave out --live' ctg-fhr --live <(cat in.flac)
    head -c 64 /dev/zero >in.fhr
    refuses 'leave out --live' ctg-fhr --live in.fhr
    refuses 'one input' ctg-fhr --live in.fhr in.fhr
}

run_tests
