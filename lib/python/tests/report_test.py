"""ctg.report() gives the tool's bytes, and shows them in a notebook."""

import base64
import html
import re
from pathlib import Path

import numpy as np
import pytest

import ctg
from support import LABOUR, TRUE_BEATS, run_tool


def test_the_file_is_the_tools(tmp_path: Path) -> None:
    report = ctg.report(LABOUR, tmp_path / "a.html", speed=3, clean=False, patient_name=False, quiet=True)
    expected = run_tool("report", "--quiet", "--speed", 3, "--no-clean", LABOUR)
    assert (report.path, report.format) == (tmp_path / "a.html", "html")
    assert report.content == (tmp_path / "a.html").read_bytes() == expected
    page, = re.findall(r'^<iframe [^>]*srcdoc="([^"]*)"></iframe>$', report._repr_html_() or "")
    assert html.unescape(page).encode() == expected


def test_each_format_shows_itself() -> None:
    rates = 140 + 5 * np.sin(np.arange(400) / 9)
    png = ctg.report(rates, rate=4, source="trace", format="png", quiet=True)
    assert png.path is None and png._repr_html_() is None
    assert (png._repr_png_() or b"").startswith(b"\x89PNG")
    svg = ctg.report(rates, rate=4, source="trace", format="svg", quiet=True)
    pdf = ctg.report(rates, rate=4, source="trace", format="pdf", quiet=True)
    for report, kind in ((svg, "image/svg\\+xml"), (pdf, "application/pdf")):
        data, = re.findall(f'src="data:{kind};base64,([^"]*)"', report._repr_html_() or "")
        assert base64.b64decode(data) == report.content


def test_tables_are_drawn_with_their_warnings(tmp_path: Path) -> None:
    beats = ctg.read(TRUE_BEATS)
    with pytest.warns(ctg.AnalysisWarning, match="^<table_1>: "):
        index = ctg.report([beats, LABOUR], out_dir=tmp_path)
    assert index.path == tmp_path / "index.html" and b'/doppler.html"' in index.content
    with pytest.raises(ctg.GateError, match="missed<1") as raised:
        ctg.report(beats, tmp_path / "gate.svg", test=beats.drop(50), require=["missed<1"], quiet=True)
    assert raised.value.result.content == (tmp_path / "gate.svg").read_bytes()


def test_trouble_is_an_exception(tmp_path: Path) -> None:
    with pytest.raises(ctg.OptionError, match="^`signal_length`: 0 is outside"):
        ctg.report(LABOUR, signal_length=0)
    with pytest.raises(ctg.OptionError, match="`output` names"):
        ctg.report(LABOUR, tmp_path / "data.csv")
    (tmp_path / "old.html").write_text("old")
    with pytest.raises(FileNotFoundError, match="absent.csv: cannot open"):
        ctg.report("absent.csv", tmp_path / "old.html", on_error="warn")
