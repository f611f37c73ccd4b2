"""For the tests and benchmarks: makes workbooks with two libraries, and odd ones by hand."""
import csv
import zipfile
from itertools import chain
from typing import Any, Iterable, Sequence

Rows = Iterable[Sequence[Any]]
TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'


def rows_of(path: str) -> list[list[Any]]:
    """The cells of a CSV file, with numbers as numbers."""
    def value(text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            return text or None
    with open(path, encoding='utf-8') as file:
        return [[value(text) for text in row] for row in csv.reader(file)]


def by_openpyxl(path: str, hidden: Sequence[str] = (), **sheets: Rows) -> None:
    """A workbook with a sheet for each further argument."""
    import openpyxl
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = 'hidden' if name in hidden else 'visible'
        for row in rows:
            sheet.append(row)
    book.save(path)


def by_xlsxwriter(path: str, rows: Rows, formats: Sequence[Any] = (), corner: int = 0,
                  **options: bool) -> None:
    """`formats` are those of the first columns. `corner` is the first row and column, from 0."""
    import xlsxwriter
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet()
        styles = [book.add_format({'num_format': code}) for code in formats]
        for r, row in enumerate(rows, corner):
            for c, value in enumerate(row):
                sheet.write(r, corner + c, value, styles[c] if c < len(styles) else None)


def by_hand(path: str, rows: Iterable[str], strings: Iterable[str] = (), prolog: str = '',
            prefix: str = '', compression: int = zipfile.ZIP_DEFLATED) -> None:
    """A workbook from pieces of XML. Style 1 is a date and time."""
    def relations(**targets: str) -> list[str]:
        return ['<Relationships>', *(
            f'<Relationship Id="{kind}" Type="{TYPES}/{kind}" Target="{target}"/>'
            for kind, target in targets.items()), '</Relationships>']
    parts: dict[str, Iterable[str]] = {
        '_rels/.rels': relations(officeDocument='xl/workbook.xml'),
        'xl/workbook.xml': [f'<workbook xmlns:r="{TYPES}"><sheets>'
                            '<sheet name="data" r:id="worksheet"/></sheets></workbook>'],
        'xl/_rels/workbook.xml.rels': relations(
            worksheet='/xl/sheet.xml', sharedStrings='Strings.xml', styles='styles.xml'),
        'xl/styles.xml': ['<styleSheet><cellXfs><xf/><xf numFmtId="22"/></cellXfs></styleSheet>'],
        'xl/strings.xml': chain(['<sst>'], strings, ['</sst>']),
        'xl/sheet.xml': chain([f'{prolog}<{prefix}worksheet xmlns:x="x"><{prefix}sheetData>'], rows,
                              [f'</{prefix}sheetData></{prefix}worksheet>']),
    }
    with zipfile.ZipFile(path, 'w', compression, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with archive.open(name, 'w') as part:
                for piece in pieces:
                    part.write(piece.encode())


def row(*values: Any) -> str:
    """The XML of a row that gives no places, with its text in the cells."""
    return '<row>' + ''.join(
        f'<c t="inlineStr"><is><t>{value}</t></is></c>' if isinstance(value, str)
        else f'<c><v>{value}</v></c>' for value in values) + '</row>'
