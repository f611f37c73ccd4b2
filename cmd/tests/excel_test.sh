#!/usr/bin/env bash
# Reading Excel workbooks, on files that excel_files.py makes, and naming formats that are not read.
# shellcheck source=harness.sh
source "$(dirname "$0")/harness.sh"

start_python "import openpyxl, xlsxwriter
from datetime import *
from excel_files import *
trace = [['time_s', 'fhr'], [0, 140], [0.25, 141.125], [0.5, 142]]"

is_trace() {
    exits 0 ctg-convert "$@"
    equal "$(tail -n +2 out | xargs)" '0,140 0.25,141.125 0.5,142'
}

start_time() {
    exits 0 ctg-convert --info --format json "$1"
    sed -E 's/.*"start_time":"([^"]*)".*/\1/' out
}

test_each_kind_of_table_reads_as_its_csv_does() {
    head -n 2000 "$testdata/labour.csv" >recording.csv
    ctg-fhr -q recording.csv >trace.csv
    cp "$testdata/twins.beats.csv" beats.csv
    cp "$testdata/doppler.events.csv" events.csv
    mkdir 1 2 3
    in_python 'for name in "recording", "trace", "beats", "events":
    rows = rows_of(name + ".csv")
    by_openpyxl(f"1/{name}.xlsx", data=rows)
    by_xlsxwriter(f"2/{name}.xlsx", rows, corner=2)
    by_xlsxwriter(f"3/{name}.xlsx", rows, constant_memory=True)'
    local book
    for book in [123]/*.xlsx; do
        ctg-convert -q "$(basename "$book" .xlsx).csv" >expected
        exits 0 ctg-convert -q "$book"
        same_file out expected
    done
    exits 0 ctg-convert -q --format json [123]/*.xlsx
    mv out expected
    exits 0 ctg-convert -q --format json -j 4 1 2 3
    same_file out expected
}

test_a_workbook_is_known_by_its_content() {
    in_python 'by_xlsxwriter("a.xlsx", trace)'
    cp a.xlsx a.csv
    is_trace a.csv
    says_nothing
    gzip <a.xlsx | is_trace
    is_trace --input-format xlsx - <a.xlsx
    is_trace --decimal comma --encoding UTF-16 a.xlsx
}

test_titles_and_empty_rows_keep_the_number_of_a_row() {
    in_python 'title = [["Time, FHR; and more\nof \"ward 3\""], [], ["made", datetime(2024, 1, 2)], []]
by_openpyxl("good.xlsx", data=title + trace[:2] + [[], []] + trace[2:])
by_openpyxl("bad.xlsx", data=title + trace + [[], [0.75, "14o"]])
by_openpyxl("error.xlsx", data=trace + [[0.75, "#N/A"], [1, "#DIV/0!"]])
by_openpyxl("numbered.xlsx", data=[[n, *r] for n, r in zip(["#", None, 1, 2, 3], [["t", "fhr"], ["s", "bpm"]] + trace[1:])])
by_openpyxl("bare.xlsx", data=[["FHR, in bpm"], [140], [], [142]])'
    is_trace good.xlsx
    says_nothing
    is_trace numbered.xlsx
    equal "$(head -n 1 out)" 'time_s,fhr (bpm)'
    refuses "bad.xlsx:10: '14o' in column 'fhr' is not a number" ctg-convert bad.xlsx
    refuses "error.xlsx:6: '#DIV/0!'" ctg-convert error.xlsx
    exits 0 ctg-convert --rate 4 bare.xlsx
    equal "$(tail -n +2 out | xargs)" '0,140 0.25, 0.5,142'
}

test_dates_in_both_epochs() {
    in_python 'first = datetime(2024, 2, 29, 23, 59, 59, 750000)
moments = [(first + timedelta(seconds=t), fhr) for t, fhr in trace[1:]]
rows = [["time", "fhr"]] + moments
by_openpyxl("a.xlsx", data=rows)
by_xlsxwriter("b.xlsx", rows, [22], date_1904=True)
by_xlsxwriter("c.xlsx", rows, ["[$-409]d/m/yy"])
by_xlsxwriter("d.xlsx", rows, ["h:mm", "[Red]0.0 \"days\""], date_1904=True)
by_xlsxwriter("e.xlsx", [["date", "time", "fhr"]] + [[m.date(), m.time(), f] for m, f in moments],
              [14, "mm:ss.0", "0\\h"])
by_hand("f.xlsx", [row("time", "fhr")] + [
    f"<row><c t=\"d\"><v>{m.isoformat()}</v></c><c><v>{f}</v></c></row>" for m, f in moments])'
    local book
    for book in {a,b,c,d,e,f}.xlsx; do
        is_trace "$book"
        says_nothing
        equal "$(start_time "$book")" 2024-02-29T23:59:59.750000
    done
}

test_times_without_a_date() {
    in_python 'for name, start, code in ("a", 0.375, "h:mm:ss AM/PM"), ("b", 1 - 0.25 / 86400, "[h]:mm:ss"):
    by_xlsxwriter(name + ".xlsx", [["time", "fhr"]] + [[start + t / 86400, f] for t, f in trace[1:]], [code])
by_xlsxwriter("typed.xlsx", [["time", "fhr"]] + [[time(3, m), 140] for m in (36, 37, 38)], [20])'
    is_trace a.xlsx
    is_trace b.xlsx
    refuses "typed.xlsx:2: '03:36' may be m:ss or h:mm" ctg-convert typed.xlsx
    exits 0 ctg-convert --time-unit s typed.xlsx
    equal "$(cells time_s | xargs)" '0 1 2'
    exits 0 ctg-convert --time-unit min typed.xlsx
    near "$(cells time_s | tail -n 1)" 120 1e-6
}

test_formulas_give_their_stored_values_or_are_refused() {
    in_python 'import xlsxwriter
with xlsxwriter.Workbook("stored.xlsx") as book:
    sheet = book.add_worksheet()
    sheet.write_formula(0, 1, "=\"fhr\"", None, "fhr")
    sheet.write_column(0, 0, [r[0] for r in trace])
    for r in 1, 2, 3:
        sheet.write_formula(r, 1, "=60000/C1", None, trace[r][1])
by_xlsxwriter("zero.xlsx", trace + [[0.75, "=B4+1"]])
by_openpyxl("none.xlsx", data=trace + [[0.75, "=B4+1"]])'
    is_trace stored.xlsx
    says_nothing
    refuses 'zero.xlsx:5: cell B5 has a formula that was never calculated' ctg-convert zero.xlsx
    refuses 'none.xlsx:5: cell B5 has a formula with no stored value' ctg-convert none.xlsx
}

test_a_sheet_is_chosen_only_where_there_is_no_doubt() {
    in_python 'other = [["rr_ms"], [400], [410]]
by_openpyxl("two.xlsx", first=other, empty=[], Second=trace)
by_openpyxl("one.xlsx", empty=[], data=trace)
by_openpyxl("notes.xlsx", ["old"], notes=[["Read me"]], data=trace, old=other)
by_openpyxl("numbered.xlsx", **{"2": trace, "1": other})
by_openpyxl("empty.xlsx", empty=[])'
    refuses "choose from 'first', 'Second' with --sheet" ctg-convert two.xlsx
    is_trace --sheet second two.xlsx
    says_nothing
    is_trace --sheet 3 two.xlsx
    refuses "sheet 'empty' is empty" ctg-convert --sheet 2 two.xlsx
    refuses "no sheet '4'; choose from 'first', 'empty', 'Second'" ctg-convert --sheet 4 two.xlsx
    is_trace one.xlsx
    says_nothing
    is_trace notes.xlsx
    says "'old' \(hidden\), only 'data' is read"
    is_trace --sheet 2 numbered.xlsx
    refuses 'every sheet is empty' ctg-convert empty.xlsx
}

test_what_other_writers_do() {
    in_python 'rows = [row(*r) for r in trace]
by_hand("prefix.xlsx", [r.replace("<", "<x:").replace("<x:/", "</x:") for r in rows], prefix="x:")
by_hand("text.xlsx", [row(*(f" {v} ".replace(".", ",") for v in r)) for r in trace])
by_hand("runs.xlsx", ["<row><c t=\"s\"><v>0</v></c><c r=\"B1\" t=\"s\"><v>1</v></c><c r=\"XFD1\" s=\"1\"/></row>"] + rows[1:],
        ["<si><r><t>ti</t></r><r><t>me_x005F_s_x000D_</t></r><rPh><t>x</t></rPh></si>", "<si><t>F&#220;R &amp; co</t></si>"])
by_hand("hidden.xlsx", rows[:3] + [rows[3].replace("<row", "<row hidden=\"1\"")])
by_hand("flags.xlsx", [row("time_s", "marker")] + [f"<row><c><v>{n}</v></c><c t=\"b\"><v>{n}</v></c></row>" for n in (0, 1)])'
    is_trace prefix.xlsx
    is_trace text.xlsx
    is_trace runs.xlsx
    equal "$(head -n 1 out)" 'time_s,FÜR & co'
    is_trace hidden.xlsx
    says 'hidden rows.* row 4'
    exits 0 ctg-convert flags.xlsx
    equal "$(cells marker | xargs)" '0 1'
}

test_damage_is_refused() {
    in_python 'rows = [row(*r) for r in trace]
by_hand("stored.xlsx", rows, compression=zipfile.ZIP_STORED)
by_hand("order.xlsx", rows + ["<row r=\"2\"/>"])
by_hand("cells.xlsx", rows + ["<row><c r=\"B5\"/><c r=\"A5\"/></row>"])
by_hand("string.xlsx", rows + ["<row><c r=\"AB5\" t=\"s\"><v>0</v></c></row>"])
by_hand("style.xlsx", rows + ["<row><c s=\"2\"><v>0</v></c></row>"])
by_hand("xml.xlsx", rows + ["<row>"])'
    is_trace stored.xlsx
    sed 's/141\.125/191.125/' stored.xlsx >changed.xlsx
    refuses 'xl/sheet.xml is damaged \(CRC error' ctg-convert changed.xlsx
    [[ ! -s out ]]
    head -c -30 stored.xlsx >cut.xlsx
    refuses 'not a whole zip archive' ctg-convert cut.xlsx
    refuses 'order.xlsx:4: the next row is out of order' ctg-convert order.xlsx
    refuses 'cells.xlsx:5: its cells are out of order' ctg-convert cells.xlsx
    refuses 'string.xlsx:5: cell AB5 names a text' ctg-convert string.xlsx
    refuses 'style.xlsx:5: cell A5 has a style' ctg-convert style.xlsx
    refuses 'is damaged \(mismatched tag' ctg-convert xml.xlsx
}

test_no_entity_is_expanded() {
    echo 142 >value
    in_python 'rows = [row(*r) for r in trace[:3]] + [row(0.5, "&e;")]
by_hand("inner.xlsx", rows, prolog="<!DOCTYPE w [<!ENTITY e \"142\">]>")
by_hand("outer.xlsx", rows, prolog="<!DOCTYPE w [<!ENTITY e SYSTEM \"value\">]>")'
    refuses 'has a DOCTYPE' ctg-convert inner.xlsx
    refuses 'has a DOCTYPE' ctg-convert outer.xlsx
}

test_limits_hold_in_little_memory() {
    in_python 'import struct
by_hand("large.xlsx", [" " * 2**20] * 65)
data = open("large.xlsx", "rb").read()
size = struct.pack("<I", zipfile.ZipFile("large.xlsx").getinfo("xl/sheet.xml").file_size)
open("lying.xlsx", "wb").write(data.replace(size, struct.pack("<I", 1000)))
by_hand("rows.xlsx", ["<row r=\"1048577\"/>"])
by_hand("columns.xlsx", ["<row><c r=\"XFE1\"/></row>"])
by_hand("cells.xlsx", [row(*[1] * 16000)] + [row(1)] * 3200)
by_hand("deep.xlsx", ["<a>" * 100])
by_hand("tag.xlsx", ["<row a=\"", "a" * 2**21, "\"/>"])
by_hand("cell.xlsx", [row("a" * 2**18)])
by_hand("repeats.xlsx", ["<row><c t=\"s\"><v>0</v></c></row>"] * 11000, ["<si><t>" + "1" * 10**5 + "</t></si>"])'
    # A sanitizer reserves far more than this.
    if (ulimit -v 100000 && ctg-convert --version) >/dev/null 2>&1; then ulimit -v 100000; fi
    refuses 'expands to over 64 MiB' ctg-convert large.xlsx
    refuses 'is damaged' ctg-convert lying.xlsx
    refuses 'over 1048576 rows' ctg-convert rows.xlsx
    refuses 'over 16384 columns' ctg-convert columns.xlsx
    refuses 'over 50000000 cells' ctg-convert cells.xlsx
    refuses 'nested over 64 deep' ctg-convert deep.xlsx
    refuses 'a tag of over 1 MiB' ctg-convert tag.xlsx
    refuses 'over 128 KiB of text' ctg-convert cell.xlsx
    refuses 'over 1024 MiB of text' ctg-convert repeats.xlsx
}

test_formats_that_are_not_read_are_named() {
    in_python 'def archive(path, **parts):
    with zipfile.ZipFile(path, "w") as file:
        for name, text in parts.items():
            file.writestr(name, text)
archive("a.ods", mimetype="application/vnd.oasis.opendocument.spreadsheet")
archive("a.xlsb", **{"_rels/.rels": f"<R Type=\"{TYPES}/officeDocument\" Target=\"xl/workbook.bin\"/>"})
archive("a.zip", **{"a.csv": "time_s,fhr\n0,140\n"})
archive("a.npz", **{"fhr.npy": ""})'
    printf '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0' | tee a.xls >locked.xlsx
    echo '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">' >a.xml
    refuses 'old Excel workbook \(.xls\).* save it as .xlsx or CSV' ctg-fhr a.xls
    refuses 'password' ctg-fhr locked.xlsx
    refuses 'old Excel workbook' ctg-fhr --input-format xlsx a.xls
    refuses 'OpenDocument spreadsheet.* save it as .xlsx' ctg-fhr <a.ods
    refuses 'binary Excel workbook' ctg-fhr a.xlsb
    refuses 'not an Excel workbook; unpack it' ctg-fhr a.zip
    refuses 'NumPy archive.*savemat' ctg-fhr a.npz
    refuses 'XML spreadsheet' ctg-fhr a.xml
    # Many devices give this ending to text.
    printf 'time_s\tfhr\n0\t140\n0.25\t141.125\n0.5\t142\n' >text.xls
    is_trace text.xls
}

run_tests
