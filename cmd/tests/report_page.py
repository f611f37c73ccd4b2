"""Reads an HTML report back, for the tests.

Usage: report_page.py PAGE check TOOL CSV  fails unless the facts under the name of TOOL are the
                                         table's, rounded, and prints how many have a value
       report_page.py PAGE cells COLUMN  prints a column of the page's tables
       report_page.py PAGE line NAME     prints time,value,is_joined for the points of a line
       report_page.py PAGE text          prints all text and every element's name, one a line
"""

import csv
import re
import sys
from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, path: str) -> None:
        super().__init__()
        self.facts: list[tuple[str, int, str, str]] = []
        self.cells: list[tuple[str, str]] = []
        self.lines: dict[str, list[tuple[float, float, bool]]] = {}
        self.texts: list[str] = []
        self.tag = self.tool = self.column = ""
        self.is_cell = False
        self.row = 0
        self.line: dict[str, str] = {}
        with open(path, encoding="utf-8") as file:
            self.feed(file.read())

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        values = {name: value or "" for name, value in attrs}
        self.tag = tag
        self.texts.append(f"element {tag}")
        if tag == "h2":
            self.tool = ""
        if "data-column" in values:
            self.column, self.is_cell = values["data-column"], tag == "td"
        if values.get("class") == "line":
            self.line = values
        elif tag == "path" and self.line:
            self.read_path(values["d"])

    def handle_endtag(self, tag: str) -> None:
        if tag == "g":
            self.line = {}
        if tag == "td":
            self.column = ""

    def handle_data(self, data: str) -> None:
        if self.tag not in ("style", "script") and data.strip():
            self.texts.append(data)
        if self.tag == "h2" and data.strip():
            self.row = int(data.endswith("fetus 2"))
        if self.tag == "small" and data.strip():
            self.tool = data
        if self.column and self.is_cell:
            self.cells.append((self.column, data))
        elif self.column:
            self.facts.append((self.tool, self.row, self.column, "" if data == "–" else data))
        self.column = ""

    def read_path(self, steps: str) -> None:
        start, rate, decimals = (float(self.line[f"data-{key}"])
                                 for key in ("start", "rate", "decimals"))
        points = self.lines.setdefault(self.line["data-name"], [])
        x = y = 0
        for command, right, up in re.findall(r"([Mml]?) ?(-?\d+) ?(-?\d+)", steps):
            x, y = x + int(right), y + int(up)
            points.append((start + x / rate, y / 10**decimals, command in ("l", "")))


def is_rounded(shown: str, printed: str) -> bool:
    """The page may round, to no fewer than two significant digits, or else to three decimals."""
    if shown == printed or not re.fullmatch(r"-?\d+\.\d+", printed) or not shown:
        return shown == printed
    steps = [10.0 ** -len(text.partition(".")[2]) for text in (shown, printed)]
    error = abs(float(shown) - float(printed))
    return error <= min(steps[0] / 2, max(0.05 * abs(float(printed)), 0.0005)) + steps[1] * 0.501


def check(page: Page, tool: str, table: str) -> None:
    """A twin's facts are in the table's second row, or in columns of their own."""
    with open(table, encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    shown = [fact[1:] for fact in page.facts if fact[0] == tool]
    for row, column, value in shown:
        printed = rows[min(row, len(rows) - 1)][column]
        if not is_rounded(value, printed):
            sys.exit(f"{column} is '{value}' in the page, and '{printed}' from {tool}")
    print(sum(value != "" for _, _, value in shown))


def main() -> None:
    page, verb, arguments = Page(sys.argv[1]), sys.argv[2], sys.argv[3:]
    if verb == "check":
        check(page, arguments[0], arguments[1])
    elif verb == "cells":
        print("\n".join(value for column, value in page.cells if column == arguments[0]))
    elif verb == "line":
        print("\n".join(f"{time:.12g},{value:.12g},{is_joined:d}"
                        for time, value, is_joined in page.lines[arguments[0]]))
    else:
        print("\n".join(page.texts))


if __name__ == "__main__":
    main()
