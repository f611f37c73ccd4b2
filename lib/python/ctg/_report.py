"""ctg.report(). Drawing is not in the library, so this runs the program ctg-report."""

import base64
import html
import os
import re
import subprocess
from pathlib import Path
from typing import Any

from ctg import _errors
from ctg._errors import Error, GateError, OptionError, Outcome, error_for, spell_as_keywords
from ctg._library import FOLDER
from ctg._options import Option, Settings

PROGRAM = "ctg-report"
# --help names an option's value, and the name tells its type.
_TYPES = {"TIME": "time", "FILE": "path", "FOLDER": "path", "GATE": "list"}
_HELP_ENTRY = re.compile(r"^  (?:-\w, |    )--(\[no-\])?([a-z0-9-]+)(?: (\S+))?(.*(?:\n {8,}.*)*)", re.MULTILINE)


class Report:
    """A drawn report. It shows itself as the last value of a notebook's cell.

    `content` holds its bytes, and `format` is "html", "pdf", "png" or "svg". `path` is the file that
    was written, or None. For a folder of reports, all three describe the index.
    """

    __module__ = "ctg"

    def __init__(self, content: bytes, path: Path | None = None) -> None:
        self.content = content
        self.path = path
        marks = {"pdf": b"%pdf", "png": b"\x89png", "html": b"<!doctype html"}
        self.format = next((name for name, mark in marks.items() if content[:20].lower().startswith(mark)), "svg")

    def __repr__(self) -> str:
        return f"<ctg.Report: {self.path or self.format}, {len(self.content)} bytes>"

    def _repr_html_(self) -> str | None:
        # In a frame, the page's style and script cannot touch the notebook or another report.
        size = 'style="width: 100%; height: 48em; border: 0; background: white"'
        if self.format == "html":
            page = html.escape(self.content.decode(errors="replace"))
            return f'<iframe title="ctg report" sandbox="allow-scripts" {size} srcdoc="{page}"></iframe>'
        if self.format == "png":
            return None
        data = base64.b64encode(self.content).decode()
        if self.format == "svg":
            return f'<img alt="ctg report" src="data:image/svg+xml;base64,{data}">'
        return f'<embed type="application/pdf" {size} src="data:application/pdf;base64,{data}">'

    def _repr_png_(self) -> bytes | None:
        return self.content if self.format == "png" else None


def _run(arguments: list[str]) -> tuple[int, bytes, str]:
    try:
        process = subprocess.Popen([FOLDER / PROGRAM, *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE)
    except OSError as error:
        raise Error(f"cannot start {PROGRAM}: {error}") from None
    with process:
        try:
            output, messages = process.communicate()
        except BaseException:
            process.terminate()  # Unlike a kill, this lets it remove its unfinished file.
            raise
    return process.returncode, output, messages.decode(errors="replace")


def _unflag(text: str) -> str:
    """Writes --rate as `rate`, as the library does."""
    return re.sub(r"(?<![^ \[(])--([a-z][a-z0-9-]*)", r"`\1`", text)


def options() -> list[Option]:
    status, output, messages = _run(["--help"])
    if status != 0:
        raise Error(f"cannot run {PROGRAM}: {messages.strip()}")
    found = []
    for is_switch, name, value, text in _HELP_ENTRY.findall(output.decode()):
        kind = "switch" if is_switch else "choice" if "|" in value else _TYPES.get(value, "text") if value else "flag"
        if name not in ("help", "version", "output", "quiet"):
            found.append(Option(name, kind, _unflag(" ".join(text.split())), value if kind == "choice" else None))
    return found


def _outcome(status: int, lines: list[str], content: bytes, path: Path | None, is_folder: bool) -> Outcome:
    outcome = Outcome(None)
    has_usage_error = False
    for line in lines:
        message = _unflag(line.removesuffix(" (see --help)"))
        if re.search("(^|: )warning: ", line):
            outcome.warnings.append(spell_as_keywords(message.replace("warning: ", "", 1)))
        elif line.endswith(" (see --help)"):
            has_usage_error = True
            outcome.errors.append(error_for(_errors.OPTION, message))
        elif status == 1:
            outcome.errors.append(GateError(message))
        elif status != 0:
            is_system = re.search(": cannot (open|read|write|create|make)", line)
            outcome.errors.append(error_for(_errors.FILE if is_system else _errors.INPUT, message))
    if status != 0 and not outcome.errors:
        outcome.errors.append(Error(f"{PROGRAM} ended with status {status}"))
    # After trouble, a file of that name may be an older one. An index names the records that failed.
    if path and path.is_file() and (status in (0, 1) or is_folder and status == 2 and not has_usage_error):
        outcome.result = Report(path.read_bytes(), path)
    elif content:
        outcome.result = Report(content)
    return outcome


def draw(data: Any, output: Any, test: Any, settings: Settings) -> Outcome:
    from ctg._inputs import Inputs

    given = {option.name: value for option, value in settings.items()}
    if output is not None:
        if not isinstance(output, (str, os.PathLike)) or (
                "format" not in given and Path(output).suffix.lower() not in (".html", ".htm", ".pdf", ".png", ".svg")):
            raise OptionError("`output` names a .html, .pdf, .png or .svg file; to draw a comparison, give `test`")
        output = Path(output).expanduser()
    with Inputs(settings) as inputs:
        is_boolean = {option.name: option.type for option in settings if option.is_boolean}
        arguments = [f"--{name}={text}" if name not in is_boolean else f"--{name}" if text == "true" else f"--no-{name}"
                     for name, text in inputs.spelt_settings() if (is_boolean.get(name), text) != ("flag", "false")]
        sources, manifest = inputs.operands(data, test)
        if not sources and not manifest and not given.keys() & {"manifest", "files-from"}:
            raise OptionError("no input was added")
        arguments += [f"--manifest={manifest}"] if manifest else []
        arguments += ["--compare"] if test is not None or "manifest" in given else []
        arguments += [f"--output={output.absolute()}"] if output else []
        status, content, messages = _run([*arguments, "--", *map(inputs.path, sources)])
        lines = [inputs.locate(line.removeprefix(PROGRAM + ": ")) for line in messages.splitlines()]
    if "out-dir" in given:
        return _outcome(status, lines, content, Path(given["out-dir"], "index.html").expanduser(), True)
    return _outcome(status, lines, content, output, False)
