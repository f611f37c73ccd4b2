"""Arrays, tables and bytes mean what the same data means in a file."""

import gzip
import io
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
import pytest

import ctg
from ctg import _inputs
from support import DOPPLER, LABOUR, TRUE_BEATS, assert_same, tool_table


def test_leads_give_the_files_beats(abdominal: Path) -> None:
    expected = tool_table("fhr", "--beats", abdominal)
    recording = ctg.read(abdominal)
    leads = recording.drop(columns="time_s")
    assert_same(ctg.fhr(leads.to_numpy(), rate=1000, source="abdominal", beats=True), expected, with_record=False)
    assert_same(ctg.fhr(leads, rate=1000, beats=True), expected, with_record=False)
    assert_same(ctg.fhr(recording, beats=True), expected, with_record=False)
    agreement = ctg.compare(expected, leads.to_numpy(), test_rate=1000, source="abdominal", as_="beats")
    assert agreement.f1[0] == 1


def unaligned(values: Any) -> Any:
    return np.frombuffer(b"\0" + values.astype(float).tobytes(), float, offset=1).reshape(values.shape)


@pytest.mark.parametrize("change", [
    *(lambda x, kind=kind: x.astype(kind) for kind in ("u1", "i2", ">i4", "u8", "f2", "f4", ">f8", "g", object)),
    np.asfortranarray, unaligned, pd.DataFrame, np.ma.masked_invalid, np.ndarray.tolist,
    lambda x: x[::-1].astype(float)[::-1], lambda x: np.repeat(x.astype(float), 3, axis=1)[:, ::3],
])
def test_any_type_order_or_stride_gives_the_same_samples(change: Callable[[Any], Any]) -> None:
    values = np.arange(60).reshape(20, 3)
    read = ctg.read(change(values), rate=4)
    assert list(read.columns) == ["time_s", "channel1", "channel2", "channel3"]
    assert read.to_numpy().tolist() == [[i / 4, 3 * i, 3 * i + 1, 3 * i + 2] for i in range(20)]


@pytest.mark.parametrize("data, keywords", [
    (np.array([np.nan, np.nan, 140, np.inf, 142, 143, np.nan]), {}),
    (getattr(np.ma, "masked_equal")([1, 1, 140, 1, 142, 143, 1], 1), {}),
    ([None, pd.NA, 140, None, 142, 143, None], {}),
    ([np.nan, np.nan, 140, np.nan, 142, 143, np.nan], {"columns": "FHR"}),
    (pd.Series([None, None, 140, None, 142, 143, None], name="FHR", dtype="Int64"), {}),
    (pd.DataFrame({"FHR": [None, None, 140, None, 142, 143, None], "UC": [None, None, 1, 2, 3, 4, None]}), {}),
])
def test_what_is_missing_keeps_its_place(data: Any, keywords: dict[str, Any]) -> None:
    samples = ctg.read(data, rate=4, **keywords).iloc[:, 1]
    np.testing.assert_array_equal(samples, [np.nan, np.nan, 140, np.nan, 142, 143, np.nan])


@pytest.mark.parametrize("data, message", [
    (np.zeros((4, 600)), r"shape \(4, 600\).*transposing"),
    (np.zeros((1, 600)), "transposing"),
    (pd.DataFrame(np.zeros((4, 600))), "transposing"),
    (np.zeros((2000, 1025)), "1 to 1024 channels"),
    (np.zeros((9, 2, 2)), r"shape \(9, 2, 2\)"),
    (np.zeros(0), r"shape \(0,\)"),
    (np.array(1.0), r"shape \(\)"),
    (np.zeros(9, complex), "real numbers"),
    (np.zeros(9, "m8[s]"), "real numbers"),
    (pd.DataFrame({"FHR": np.zeros(9, complex)}), "complex"),
    (np.array([1, "a", None], object), "not an array of numbers"),
    ([], "empty"),
    (b"", "empty"),
])
def test_an_unfit_array_is_refused(data: Any, message: str) -> None:
    with pytest.raises(ctg.InputError, match=message):
        ctg.fhr(data, rate=1000, source="abdominal")


def test_an_array_says_what_it_lacks() -> None:
    with pytest.raises(ctg.InputError, match="no times.*`rate`.*rr_ms"):
        ctg.hrv(np.array([430, 440, 420]))
    with pytest.raises(ctg.InputError, match="give `source`"):
        ctg.fhr(np.zeros(100), rate=100)


def test_beats_may_be_times_or_sample_numbers() -> None:
    for row in (ctg.hrv([0, 0.43, 0.87, 1.29], columns="time_s", quiet=True),
                ctg.hrv(np.array([0, 215, 435, 645]), columns="rpeaks", rate=500, quiet=True),
                ctg.hrv(pd.Series(pd.to_timedelta([430, 440, 420], "ms"), name="rr"), quiet=True)):
        assert (row.mean_nn_ms[0], row.sdnn_ms[0]) == (430, 10)


def test_the_time_may_be_the_index() -> None:
    trace = ctg.fhr(LABOUR, to=300)
    expected = ctg.events(trace)
    elapsed = pd.TimedeltaIndex(pd.to_timedelta(trace.time_s.to_numpy(), "s"))
    plain = trace.drop(columns="time_s")
    for frame in (trace.set_index(["record", "time_s"]), trace.set_index("time_s", drop=False),
                  plain.set_index(elapsed), plain.set_index(pd.Timestamp("2024-03-09 23:58") + elapsed)):
        assert_same(ctg.events(frame), expected)


def test_records_keep_their_names() -> None:
    names = ["#1", "0012", 'a,"b"', "Zoë"]
    frame = pd.DataFrame({"record": np.repeat(names, 3), "rr_ms": [430, 440, 420] * 4})
    assert list(ctg.hrv(frame, quiet=True).record) == names
    rows = ctg.hrv([np.array([430, 440]), np.array([400, 410])], columns="rr_ms", quiet=True)
    assert dict(zip(rows.record, rows.mean_nn_ms)) == {"array_1": 435, "array_2": 405}


@pytest.mark.parametrize("flaw", ["none", "gap", "late start", "two rates", "zeros", "beats"])
def test_a_long_table_is_read_as_its_file_is(flaw: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_inputs, "LONG_TABLE_ROWS", 1500)
    frame = ctg.read(LABOUR, to=500).set_axis(["time_s", "FHR (bpm)", "UC"], axis=1)
    if flaw == "gap":
        frame = frame.drop(range(1200, 1300))
    elif flaw == "late start":
        frame["time_s"] += 60
    elif flaw == "two rates":
        frame.loc[frame.index % 4 > 0, "UC"] = np.nan
    elif flaw == "zeros":
        frame.loc[1200:1300, "FHR (bpm)"] = 0
    elif flaw == "beats":
        frame = frame[["time_s"]]
    frame.to_csv(tmp_path / "table.csv", index=False)
    assert_same(ctg.fhr(frame, quiet=True), tool_table("fhr", tmp_path / "table.csv"))


def test_two_columns_of_a_long_table_are_paired_by_row(tmp_path: Path) -> None:
    rates = np.random.default_rng(1).normal(140, 5, (_inputs.LONG_TABLE_ROWS, 2)).round(2)
    frame = pd.DataFrame({"time_s": np.arange(len(rates)) / 4, "a_bpm": rates[:, 0], "b_bpm": rates[:, 1]})
    frame.to_csv(tmp_path / "table.csv", index=False)
    assert_same(ctg.compare(frame, reference_column="a_bpm", test_column="b_bpm", resamples=0, quiet=True),
                tool_table("compare", "--reference-column", "a_bpm", "--test-column", "b_bpm", "--resamples", 0,
                           tmp_path / "table.csv"))


def test_the_content_of_a_file_is_an_input() -> None:
    assert_same(ctg.fhr(DOPPLER.read_bytes()), tool_table("fhr", DOPPLER), with_record=False)
    expected = tool_table("convert", TRUE_BEATS)
    data = TRUE_BEATS.read_bytes()
    for content in (io.BytesIO(data), io.StringIO(data.decode()), gzip.compress(data)):
        assert_same(ctg.read(content), expected)


def test_an_option_that_names_a_file_takes_a_table() -> None:
    assert_same(ctg.movement(DOPPLER, heart=ctg.read(TRUE_BEATS), stimulus=20, quiet=True),
                tool_table("movement", "--heart", TRUE_BEATS, "--stimulus", 20, DOPPLER))
    spans = pd.DataFrame({"record": ["labour"], "start_s": [100], "end_s": [700]})
    assert_same(ctg.features(LABOUR, spans=spans, quiet=True),
                tool_table("features", "--from", 100, "--to", 700, LABOUR))


@pytest.mark.parametrize("source", ["doppler", "sound", "abdominal", "ecg", "pulse", "trace"])
def test_extreme_samples_give_a_result_or_an_error(source: str) -> None:
    noise = np.random.default_rng(1).normal(size=(3000, 2))
    for values in (noise * 1e307, noise * 1e-320, noise * np.nan, noise * 0, noise[:2]):
        for rate in (4, 1000, 48000):
            try:
                assert len(ctg.fhr(values[:40] if rate == 4 else values, rate=rate, source=source, summary=True,
                                   quiet=True)) == 1
            except ctg.Error as error:
                assert str(error)
