#!/usr/bin/env bash
# Reading EDF and BDF, and the headers that are written, on files that edf_files.py makes.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

files() {
    PYTHONPATH=$root/cmd/tests python3 -B -c "from edf_files import *
$1"
}

start_time() {
    ctg-convert -q --info --format json "$1" | sed -E 's/.*"start_time":"?([^"}]*).*/\1/'
}

# reads_as_usual FILE: 40 samples at 4 Hz, rising from 140 by 0.25.
reads_as_usual() {
    exits 0 ctg-convert --channels 1 "$1"
    equal "$(tail -n +2 out)" "$(awk 'BEGIN { for (i = 0; i < 40; i++) print i / 4 "," 140 + i / 4 }')"
}

test_rates_follow_the_duration_of_a_record() {
    files 'make("a.edf", [Signal("fast", range(512)), Signal("slow", [4], 4)], 3, duration="2")
make("b.edf", [Signal("x", range(3))], duration="0.003")'
    exits 0 ctg-convert --info a.edf b.edf
    equal "$(tail -n +2 out | xargs)" '1,fast,bpm,256,1536,a 2,slow,bpm,0.5,3,a 1,x,bpm,1000,30,b'
    says_nothing
    exits 0 ctg-convert a.edf
    equal "$(sed -n '2p;3p;514p' out | xargs)" '0,0,1 0.00390625,0.25, 2,0,2'
}

test_a_gap_is_missing_and_keeps_time() {
    files 'make("a.edf", lists=times(0, 1, 2, 3, 4, 65, 66, 67, 68, 69), variant="EDF+D")
make("c.edf", lists=times(0, 1, 2, 3, 4, 65, 66, 67, 68, 69))
make("long.edf", lists=times(0, 20000.1), variant="EDF+D")'
    exits 0 ctg-convert a.edf
    says '60 s are missing, in 1 gap'
    equal "$(grep -v ',,$' out | sed -n '21,22p' | xargs)" '4.75,144.75,10 65,145,10'
    equal "$(grep -c ',,$' out)" 240
    mv out gap.csv
    exits 0 ctg-convert c.edf
    says 'though the header says continuous'
    same_file out gap.csv
    exits 0 ctg-convert --from 19999.75 long.edf
    equal "$(sed -n '2,3p' out | xargs)" '19999.75,, 20000,141,10'
    says 'moved by up to half a sampling period'
}

test_times_that_cannot_be_are_refused() {
    files 'make("years.edf", lists=times(0, 1e8), variant="EDF+D")
make("wide.edf", [Signal("x", [0] * 1000)], lists=times(0, 8e6), variant="EDF+D")
make("back.edf", lists=times(0, 5, 3), variant="EDF+D")
make("untimed.edf", lists=[*times(0), b"junk"], variant="EDF+D")
make("nowhere.edf", variant="EDF+D")
make("stuck.edf", lists=times(*[0] * 10))'
    refuses 'record 2 starts at 100000000 s, past the limit of 100 days' ctg-convert years.edf
    refuses 'passes the limit of 1000000000 missing samples' ctg-convert wide.edf
    refuses 'record 3 starts at 3 s, before the last one ends at 6 s' ctg-convert back.edf
    refuses 'record 2 has no time' ctg-convert untimed.edf
    refuses 'no annotation signal' ctg-convert nowhere.edf
    reads_as_usual stuck.edf
    says '9 data records .* taken as continuous'
}

test_odd_headers_give_the_same_signal() {
    files 'make("latin1.edf", [Signal("FHR", FHR.codes, 4, b"\xb5V")])
make("utf8.edf", patient="X F X M\xfcller")
make("comma.edf", [Signal("FHR", FHR.codes, 4, limits=("0", "300,0", "0", "1200"))], duration="1,0")
make("nul.edf", pad=b"\0")
make("free.edf", lists=times(*range(10)), patient="anonymous")
make("nogap.edf", lists=times(*range(10)), variant="EDF+D")
make("inverted.edf", [Signal("FHR", [640, 639, 638, 637], -4, limits=("300", "0", "0", "1200"))])
make("wide.bdf", [Signal("FHR", [-8388048 + i for i in range(4)], 4, limits=("0", "300", "-8388608", "-8387408"))], bdf=True)'
    for file in *.?df; do
        reads_as_usual "$file"
        says_nothing
    done
    exits 0 ctg-convert --info --format json latin1.edf
    equal "$(json 'records[0]["rows"][0]["unit"] == "\xb5V"')" True
}

test_every_whole_record_is_read_whatever_the_count() {
    files 'make("few.edf", count="8"); make("many.edf", count="99999999"); make("none.edf", count="-1")
make("trailing.edf"); make("cut.edf", records=11); make("length.edf", length="256")'
    printf extra >>trailing.edf
    truncate -s -6 cut.edf
    reads_as_usual few.edf
    says '8 data records \(896 bytes\) and the file has 928 bytes; 10 whole'
    reads_as_usual many.edf
    says '99999999 data records .* has 928 bytes'
    reads_as_usual none.edf
    says 'no count .* 928 bytes, and 10 whole'
    reads_as_usual trailing.edf
    says '\(928 bytes\) and the file has 933 bytes'
    reads_as_usual cut.edf
    says '\(944 bytes\) and the file has 938 bytes'
    reads_as_usual length.edf
    says "length as '256' bytes"
}

test_the_start_is_recovered_or_unknown() {
    files 'make("colons.edf", time="10:20:30"); make("sixty.edf", time="23.59.60")
make("blank.edf", date="", time=""); make("zero.edf", date="00.00.00")
make("two.edf", date="01.01.85"); make("old.edf", recording="", date="24.04.89")
make("hidden.edf", recording="Startdate X X X X", date="01.01.85")
make("fraction.edf", lists=times(*[i + 0.25 for i in range(10)]))'
    local file found=''
    for file in colons sixty blank zero two old hidden fraction; do
        reads_as_usual $file.edf
        found+=" $(start_time $file.edf)"
    done
    local usual=2021-03-02T10:20:30
    equal "$found" " $usual 2021-03-03T00:00:00 null $usual $usual 1989-04-24T10:20:30 null $usual.250000"
}

test_samples_are_not_clipped_and_a_bad_range_is_named() {
    files 'make("a.edf", [Signal("x", [-32768, 32767]), Signal("y", [7, 8], limits=("0", "1", "5", "5")), Signal("z", [])], 1)'
    exits 0 ctg-convert a.edf
    equal "$(xargs <out)" 'time_s,x (bpm),y 0,-8192,7 0.5,8191.75,8'
    says 'signal 2 \(y\) has no usable'
    says 'signal 3 \(z\) has no samples'
}

test_annotations_are_events() {
    files 'lists = times(0.5, 1.5)
lists[0] += b"+9.5\x152\x14=1+1\x14caf\xe9\x14\0junk\0"
lists[1] += b"-1\x14before\x14\0"
make("a.edf", lists=lists)
make("alone.edf", [], lists=[b"+0\x14\x14\0+30\x1560\x14Sleep\x14\0"], duration="0")'
    exits 0 ctg-convert --kind events a.edf
    equal "$(tail -n +2 out)" "a,annotation,-1.50,-1.50,before
a,annotation,9.00,11.00,'=1+1
a,annotation,9.00,11.00,café"
    says '1 annotations are damaged'
    exits 0 ctg-convert alone.edf
    equal "$(tail -n +2 out)" alone,annotation,30.00,90.00,Sleep
    refuses 'no signals' ctg-fhr alone.edf
}

test_pipes_and_gzip_give_the_same() {
    files 'make("a.edf", [Signal("x", range(300), 1), Signal("y", [1], 1)], lists=times(*range(150), 200), variant="EDF+D")'
    ctg-convert -q a.edf >plain.csv
    equal "$(tail -n 1 plain.csv)" '200.996666667,112.25,'
    gzip -k a.edf
    ctg-convert -q a.edf.gz | cmp - plain.csv
    gzip -dc a.edf.gz | ctg-convert -q | cmp - plain.csv
}

test_gzip_may_be_padded_with_zeros() {
    files 'make("a.edf")'
    { head -c 500 a.edf | gzip && head -c 70000 /dev/zero && tail -c +501 a.edf | gzip; } >a.edf.gz
    for padding in 0 1 200000; do
        truncate -s +$padding a.edf.gz
        reads_as_usual a.edf.gz
        says_nothing
    done
    printf 'more' >>a.edf.gz
    refuses 'gzip data is damaged' ctg-convert a.edf.gz
}

test_records_of_no_duration_are_samples_at_their_own_times() {
    files 'def instants(name, signals, lists): make(name, signals, lists=lists, variant="EDF+D", duration="0")
lists = times(0.5, 1.5, 2.5, 5.5)
lists[1] += b"+2\x14kick\x14\0"
instants("even.edf", [Signal("FHR", [560], 4), Signal("a,b", [4], unit=b"")], lists)
instants("rr.edf", [Signal("RR", [400], 10, b"ms", ("0", "1000", "0", "1000"))], times(0, 0.41, 0.83, 1.26))
instants("back.edf", [Signal("FHR", [560])], times(0, 2, 1))
instants("untimed.edf", [Signal("FHR", [560])], [*times(0), b"junk"])
instants("two.edf", [Signal("FHR", [560, 561])], times(0, 1))'
    exits 0 ctg-convert --channels 1,2 even.edf
    equal "$(tail -n +2 out | xargs)" '0,140,1 1,141,1 2,142,1 3,, 4,, 5,143,1'
    equal "$(start_time even.edf)" 2021-03-02T10:20:30.500000
    exits 0 ctg-convert --kind events even.edf
    equal "$(tail -n +2 out)" even,annotation,1.50,1.50,kick
    exits 0 ctg-fhr --beats rr.edf
    equal "$(tail -n 3 out | cut -d, -f2,3 | xargs)" '0.410000,410.000 0.830000,420.000 1.260000,430.000'
    refuses 'record 3 is at 1 s, not after the last one at 2 s' ctg-convert back.edf
    refuses 'record 2 has no time' ctg-convert untimed.edf
    refuses "duration of a data record is '0'" ctg-convert two.edf
}

test_a_date_that_edf_cannot_hold_is_written_as_unknown() {
    local year
    for year in 1980 1984 1985 2084 2085; do
        files "make('a.edf', recording='Startdate 02-MAR-$year X X X', date='02.03.${year:2}')"
        exits 0 ctg-convert -o b.edf a.edf
        if ((year < 1985 || year > 2084)); then
            says "dates from 1985 to 2084.*02-MAR-$year"
        else
            says_nothing
        fi
        files 'assert Edflib("b.edf").samples(0)[0] == 140'
        equal "$(start_time b.edf)" $year-03-02T10:20:30
    done
}

test_annotations_alone_are_written_with_no_duration() {
    awk 'BEGIN { print "kind,start_s,end_s"; for (i = 0; i < 3000; i++) print "deceleration," i "," i + 1 }' >a.csv
    ctg-convert -o a.edf a.csv
    equal "$(head -c 252 a.edf | tail -c 8 | xargs)" 0
    between 2 "$(head -c 244 a.edf | tail -c 8 | xargs)" 10
    files 'assert [onset for onset, _ in Edflib("a.edf").annotations()] == list(range(3000))'
    ctg-convert a.csv >before.csv
    exits 0 ctg-convert a.edf
    same_file out before.csv
}

test_broken_headers_are_refused() {
    files 'make("short.edf"); make("empty.edf", records=0); make("still.edf", duration="0")
make("huge.edf", [Signal("x", [0], samples="99999999")]); make("word.edf", [Signal("x", [0], samples="many")])
make("fast.edf", duration="0.000001"); make("none.edf", number="0"); make("version.edf", version="abc")
make("crowd.edf", [UC] * 1025, 1)'
    truncate -s 600 short.edf
    refuses 'needs 768 bytes, and there are 600' ctg-convert short.edf
    refuses 'no whole data record' ctg-convert empty.edf
    refuses "duration of a data record is '0'" ctg-convert still.edf
    refuses 'past the limit of 32 MiB' ctg-convert huge.edf
    refuses "'many' samples" ctg-convert word.edf
    refuses 'rate of 4e\+06 Hz' ctg-convert fast.edf
    refuses "'0' as its number of signals" ctg-convert --input-format edf none.edf
    refuses 'is not EDF' ctg-convert --input-format edf version.edf
    refuses 'has 1025 channels' ctg-convert crowd.edf
}

run_tests
