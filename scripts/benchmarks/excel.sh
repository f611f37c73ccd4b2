# shellcheck shell=bash disable=SC2154 # scripts/bench sets the measurements.
# Rows as Excel writes them: a date and time, two numbers, and a shared text that is new in each.
sheet() {
    PYTHONPATH=$root/cmd/tests python3 -B -c '
import sys
from excel_files import by_hand, row
count = int(sys.argv[2])
def rows():
    yield row("time", "fhr", "toco", "note")
    for r in range(2, count + 2):
        yield (f"<row r=\"{r}\" spans=\"1:4\"><c r=\"A{r}\" s=\"1\"><v>{45000 + r / 345600}</v></c>"
               f"<c r=\"B{r}\"><v>{120 + r * 7919 % 160 / 4}</v></c><c r=\"C{r}\"><v>{r % 97}</v></c>"
               f"<c r=\"D{r}\" t=\"s\"><v>{r - 2}</v></c></row>")
by_hand(sys.argv[1], rows(), (f"<si><t>reading {n}</t></si>" for n in range(count)))' "$@"
}
sheet quarter.xlsx 250000
sheet whole.xlsx 1000000

measure ctg-convert --info quarter.xlsx
quarter_s=$cpu_s
measure ctg-convert --info whole.xlsx
figure 'reading a sheet of a million rows and 4 columns: CPU seconds' "$cpu_s"
figure 'the same over a quarter of the rows' "$cpu_s / $quarter_s" '<= 5'
figure 'the same: peak MiB' "$peak_mib" '< 128'
