#!/usr/bin/env bash
# ctg-compare on the tables of a validation study: paired readings, manifests, and unlike sides.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

# table FILE LINE...: writes the lines, with their backslash escapes.
table() {
    printf '%b\n' "${@:2}" >"$1"
}

# row COLUMN...: prints those cells of ./out, column after column.
row() {
    local name
    for name in "$@"; do cells "$name"; done | paste -sd ' '
}

# readings TIME...: six pairs at these times, in t.csv.
readings() {
    { echo time,a,b && printf '%s,120,121\n%s,130,131\n%s,140,170\n%s,150,151\n%s,135,136\n%s,125,126\n' "$@"; } >t.csv
}

pair() {
    ctg-compare --reference-column a --test-column b "$@"
}

test_columns_pair_as_written_whatever_the_times() {
    for times in '09:00:00 09:10:00 09:11:00 09:20:00 09:30:00 09:45:00' '0 1 1.1 2 3 9' '5 4 3 3 3 0' \
        '09:00 09:10 09:11 09:20 09:30 09:45' '0 600 660 - soon 2700' \
        '2023-01-05 2023-03-01 2023-03-02 2023-09-09 2024-01-01 2024-06-01'; do
        # shellcheck disable=SC2086 # An argument for each.
        readings $times
        exits 1 pair t.csv --require 'max_error<=5'
        equal "$(row n max_error bias)" '6 30.000000 5.833333'
        near "$(row ccc)" 0.6319 0.00005
    done
    exits 0 pair t.csv t.csv
    equal "$(row n)" 6
    table list.csv reference,test t.csv,t.csv
    exits 0 pair --manifest list.csv
    equal "$(row n)" '6 6'
    table beats.csv time,rr,rr_test 0.4,400,402 0.9,500,498 1.3,400,406
    exits 0 ctg-compare --reference-column rr --test-column rr_test beats.csv
    equal "$(row n bias)" '3 2.000000'
}

test_times_order_the_rows_and_give_windows() {
    readings 09:10:00 09:00:00 09:11:00 09:20:00 09:30:00 09:45:00
    exits 0 pair --pairs --to 21:00 t.csv
    equal "$(row time_s reference | sed 's/\.0*//g')" '0 600 660 1200 130 120 140 150'
    exits 0 pair --window 15:00 t.csv
    equal "$(row n) $(cells max_error | head -n 1)" '3 1 1 1 30.000000'
    exits 0 pair --epoch 10:00 --pairs t.csv
    equal "$(row time_s test | sed 's/\.00*//g')" '0 600 1200 1800 2400 131 145.500000 151 136 126'
    readings 09:00 09:10 09:11 09:20 09:30 09:45
    refuses 'm:ss or h:mm; say --time-unit' pair --window 15:00 t.csv
    exits 0 pair --window 15:00 --time-unit min t.csv
    equal "$(row n)" '3 1 1 1'
}

test_subjects_are_records_with_or_without_times() {
    local rows=('p1,120,128' 'p1,130,139' 'p1,140,148' 'p2,125,117' 'p2,135,128' 'p2,145,137'
        'p3,150,150' 'p3,122,123' 'p3,133,133')
    table record.csv record,a,b "${rows[@]}"
    table mixed.csv 'Patient ID,a,b' "$(printf '%s\n' "${rows[@]}" | sort -t, -k2)" Mean,133.3,133.7
    { echo subject,a,b,time && printf '%s,10:00:00\n' "${rows[@]}"; } >timed.csv
    for file in record.csv mixed.csv timed.csv; do
        exits 0 pair "$file"
        equal "$(row n)" '3 3 3 9'
        near "$(cells loa_low | tail -n 1)" -15.37 0.005
        near "$(cells loa_high | tail -n 1)" 16.04 0.005
    done
    sed '1s/Patient ID/Bett/' mixed.csv >unknown.csv
    exits 0 pair unknown.csv
    says "give --record-column 'Bett'"
    exits 0 pair --record-column Bett unknown.csv
    equal "$(row n)" '3 3 3 9'
    table once.csv subject,time,a,b p1,09:00:00,120,128 p2,09:07:00,130,139 p3,09:30:00,140,148
    exits 0 pair once.csv
    equal "$(row record n)" 'once 3'
}

# ramp HEADER FORMAT: a trace of 40 rows, from awk's printf of the time and the rate.
ramp() {
    awk -v header="$1" "BEGIN { print header; for (i = 0; i < 40; i++) { t = i / 4; x = 120 + i; printf $2 } }"
}

test_each_side_may_be_read_in_its_own_way() {
    ramp time_s,FHR '"%g,%d\n", t, x' >a.csv
    ramp counts '"%d\n", 4 * x' >b.csv
    ramp time,FHR '"%d,%d\n", 1000 * t, x' >ms.csv
    exits 0 ctg-compare --test-rate 4 --test-columns FHR --test-scale 0.25 a.csv b.csv --require max_error=0
    says_nothing
    exits 0 ctg-compare --reference-time-unit ms ms.csv a.csv --require max_error=0 --require n=40
    ramp FHR '"%d\n", x' >bare.csv
    exits 0 ctg-compare --rate 4 "$testdata/doppler.beats.csv" bare.csv
    exits 1 grep -e --rate err
    exits 0 ctg-compare --test-sheet 2 --variable x a.csv a.csv
    says '--test-sheet is not used'
    says '--variable is not used'
    refuses "no input format 'x'" ctg-compare --test-input-format x a.csv a.csv
    table list.csv 'reference,test,Test rate,test_columns,test_scale' a.csv,b.csv,4,FHR,0.25 a.csv,a.csv
    exits 0 ctg-compare --manifest list.csv --require max_error=0
    table list.csv reference,test,test_rate a.csv,b.csv,fast
    refuses "list.csv:2: --test-rate: 'fast' is not a number" ctg-compare --manifest list.csv
}

test_a_manifest_is_read_as_any_other_table() {
    mkdir in
    ramp time_s,FHR '"%g,%d\n", t, x' >a.csv
    ramp time_s,FHR '"%g,%d\n", t + 2.5, x' | tee b.csv in/b.csv >'Müller–2.csv'
    for text in 'sep=,\nreference,test,offset_s\na.csv,b.csv,2.5' \
        'Study 7, ward B\n\nReference,Test,Offset S\na.csv,b.csv,2.5' \
        'reference;test;offset_s\r\na.csv;M\xfcller\x962.csv;2,5\r' \
        'Subject\tReference file\tTest file\tOffset (ms)\nx\ta.csv\tin\\b.csv\t2500' \
        'reference,test,offset\n,,ms\na.csv,b.csv,2500' \
        'reference test offset\na.csv b.csv 0:02.5' ',reference,test,offset_s\n0,a.csv,b.csv,2.5'; do
        table list.csv "$text"
        exits 0 ctg-compare --manifest list.csv --require max_error=0 --require n=40
    done
}

test_a_manifest_may_be_a_workbook() {
    ramp time_s,FHR '"%g,%d\n", t, x' >a.csv
    ramp time_s,FHR '"%g,%d\n", t + 2.5, x' >b.csv
    python3 - <<'END'
import zipfile
rows = [["Study 7"], ["Reference", "Test", "Offset (s)"], ["a.csv", "b.csv", "2.5"]]
cells = "".join("<row>" + "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in row)
                + "</row>" for row in rows)
kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
link = '<Relationships><Relationship Id="r1" Type="%s" Target="%s"/></Relationships>'
with zipfile.ZipFile("list.xlsx", "w") as book:
    book.writestr("[Content_Types].xml", "<Types/>")
    book.writestr("_rels/.rels", link % (kind + "/officeDocument", "xl/workbook.xml"))
    book.writestr("xl/_rels/workbook.xml.rels", link % (kind + "/worksheet", "pairs.xml"))
    book.writestr("xl/workbook.xml", f'<workbook xmlns:r="{kind}"><sheets>'
                  '<sheet name="Pairs" r:id="r1"/></sheets></workbook>')
    book.writestr("xl/pairs.xml", f"<worksheet><sheetData>{cells}</sheetData></worksheet>")
END
    exits 0 ctg-compare --manifest list.xlsx --manifest-sheet Pairs --require max_error=0 --require n=40
    refuses 'list.xlsx: .*Pairs' ctg-compare --manifest list.xlsx --manifest-sheet Other
}

run_tests
