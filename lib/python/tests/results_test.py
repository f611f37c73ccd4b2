"""Each function has its tool's options, and gives its tool's numbers."""

import datetime
import inspect
import re
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import ctg
from support import DOPPLER, LABOUR, ROOT, TRUE_BEATS, TWINS, assert_same, run_tool, tool_table

TOOLS = sorted(folder.name.removeprefix("ctg-") for folder in ROOT.glob("cmd/ctg-*/") if folder.name != "ctg-synth")
# They choose the files that a tool writes, or are no options of the work.
OF_THE_TOOL_ALONE = {"format", "output", "out_dir", "resume", "shard", "files_from", "signals", "junit", "help",
                     "version", "patient_name", "sample_type", "full_scale", "clock"}


def function_of(tool: str) -> Any:
    return getattr(ctg, "read" if tool == "convert" else tool)


@pytest.mark.parametrize("tool", TOOLS)
def test_the_keywords_are_the_tools_options(tool: str) -> None:
    listed = re.findall(r"^  (?:-., |    )--(?:\[no-\])?([a-z0-9-]+)", run_tool(tool, "--help").decode(), re.MULTILINE)
    options = {name.replace("-", "_") for name in listed}
    function = function_of(tool)
    keywords = inspect.signature(function).parameters
    assert {"rate", "from"} < options
    assert options - OF_THE_TOOL_ALONE <= {keyword.rstrip("_") for keyword in keywords}
    assert all(f"\n{keyword} : " in function.__doc__ for keyword in keywords)
    assert function.__name__ in dir(ctg)


@pytest.mark.parametrize("tool", sorted(set(TOOLS) - {"compare", "report", "convert"}))
def test_a_summary_equals_the_tools(tool: str) -> None:
    assert_same(function_of(tool)(DOPPLER, summary=True, quiet=True), tool_table(tool, "--summary", DOPPLER))


@pytest.mark.parametrize("tool, path, keywords, flags", [
    ("fhr", TWINS, {}, ""),
    ("fhr", DOPPLER, {"method": "acf", "gate": False}, "--method acf --no-gate"),
    ("fhr", DOPPLER, {"beats": True}, "--beats"),
    ("fhr", TWINS, {"channels": np.array([2]), "from_": "0:02", "to": None}, "--channels 2 --from 2"),
    ("hrv", TRUE_BEATS, {"window": datetime.timedelta(seconds=30), "step": np.timedelta64(15 * 10**9, "ns")},
     "--window 30 --step 15"),
    ("hrv", TRUE_BEATS, {"measures": ["time", "spectrum"], "bands": (0, 0.1, 0.4, np.float32(1))},
     "--measures time,spectrum --bands 0,0.1,0.4,1"),
    ("hrv", TRUE_BEATS, {"intervals": np.True_}, "--intervals"),
    ("events", LABOUR, {"weeks": np.int8(30), "method": "guideline"}, "--weeks 30 --method guideline"),
    ("events", LABOUR, {"baseline": True}, "--baseline"),
    ("arrhythmia", LABOUR, {"tachycardia": 120, "episode_time": 60}, "--tachycardia 120 --episode-time 60"),
    ("movement", DOPPLER, {"heart": TRUE_BEATS, "stimulus": [20, 35.5]}, f"--heart={TRUE_BEATS}\0--stimulus=20,35.5"),
    ("features", LABOUR, {"last": "10:00", "metadata": True}, "--last 10:00 --metadata"),
    ("convert", DOPPLER, {"to": 1}, "--to 1"),
    ("convert", TWINS, {"info": True}, "--info"),
    ("convert", LABOUR, {"scale": {"toco": 0.5}}, "--scale toco=0.5"),
])
def test_rows_equal_the_tools(tool: str, path: Path, keywords: dict[str, Any], flags: str) -> None:
    arguments = flags.split("\0" if "\0" in flags else None)
    assert_same(function_of(tool)(path, quiet=True, **keywords), tool_table(tool, *arguments, path))


def test_a_comparison_equals_the_tools() -> None:
    assert_same(ctg.compare(TRUE_BEATS, DOPPLER, align=True, quiet=True),
                tool_table("compare", "--align", TRUE_BEATS, DOPPLER))
    beats = ctg.fhr(DOPPLER, beats=True)
    assert_same(ctg.compare(reference=ctg.read(TRUE_BEATS), test=beats),
                tool_table("compare", "--as", "beats", TRUE_BEATS, DOPPLER))


def test_two_columns_are_compared() -> None:
    pairs = pd.DataFrame({"a": [120, 130, 140, 150], "b": [121, 132, 143, 154]})
    assert ctg.compare(pairs, reference_column="a", test_column="b", quiet=True).bias[0] == 2.5


def test_two_lists_or_a_manifest_are_a_study(abdominal: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOPPLER, ".")
    truth = abdominal.with_suffix(".beats.csv")
    pairs = pd.DataFrame({"reference": [TRUE_BEATS, truth], "test": ["doppler.wav", abdominal]})
    pairs.to_csv("pairs.csv", index=False)
    expected = tool_table("compare", "--manifest", "pairs.csv")
    assert_same(ctg.compare([TRUE_BEATS, ctg.read(truth)], pairs.test, quiet=True), expected)
    assert_same(ctg.compare(manifest=pairs, quiet=True), expected)
    with pytest.raises(ctg.InputError, match="2 and 1 items"):
        ctg.compare(pairs.reference, DOPPLER)


def test_a_folder_and_a_list_are_cohorts(tmp_path: Path) -> None:
    paths = [shutil.copy(path, tmp_path) for path in (TRUE_BEATS, LABOUR)]
    expected = tool_table("hrv", tmp_path)
    assert len(expected) == 2
    cohort: Any
    for cohort in (tmp_path, f"{tmp_path}/", paths, np.array(paths), iter(sorted(tmp_path.iterdir()))):
        assert_same(ctg.hrv(cohort, jobs=2, quiet=True), expected)


@pytest.mark.parametrize("tool", ["hrv", "events", "arrhythmia"])
def test_a_result_is_an_input(tool: str) -> None:
    path = LABOUR if tool == "events" else DOPPLER
    found = ctg.fhr(path, beats=path == DOPPLER)
    assert_same(function_of(tool)(found, summary=True, quiet=True), tool_table(tool, "--summary", path))


def test_columns_have_types_and_the_result_has_its_parameters() -> None:
    row = ctg.hrv([430, 440, 420], columns="rr_ms", measures="time", quiet=True)
    assert (row.n_intervals.dtype, row.sdnn_ms.dtype) == (np.int64, np.float64)
    assert (row.record[0], row.n_intervals[0], row.mean_nn_ms[0], row.sdnn_ms[0]) == ("array", 3, 430, 10)
    assert row.attrs["parameters"]["measures"] == "time"
    row.loc[0, "sdnn_ms"] = 0
    no_events = ctg.events(np.full(1000, 140), rate=4, source="trace", quiet=True)
    assert no_events.empty and "start_s" in no_events
