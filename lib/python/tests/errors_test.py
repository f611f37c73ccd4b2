"""Exceptions, warnings, threads and Ctrl-C."""

import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import ctg
from support import DOPPLER, LABOUR, TRUE_BEATS, assert_same


@pytest.mark.parametrize("keywords, kind, message", [
    ({"min_bpm": -1}, ctg.OptionError, "`min_bpm`: -1 is outside"),
    ({"from_": "soon"}, ctg.OptionError, "`from_`: 'soon' is not a time"),
    ({"subject": "cat"}, ValueError, "none of fetal"),
    ({"rate": float("nan")}, ctg.OptionError, "not a number"),
    ({"on_error": "ignore"}, ctg.OptionError, "raise"),
    ({"channels": "a\0b"}, ValueError, "null character"),
    ({"beats": "no"}, TypeError, "True or False"),
    ({"channels": {1, 2}}, TypeError, "cannot be a set"),
    ({"jobs": True}, TypeError, "cannot be a bool"),
    ({"beat": True}, TypeError, "did you mean 'beats'"),
    ({"data": LABOUR}, TypeError, "multiple values"),
    ({"channels": 3}, ctg.InputError, "doppler.wav: no channel '3'"),
])
def test_a_mistake_raises_with_its_cause(keywords: dict[str, Any], kind: type[Exception], message: str) -> None:
    with pytest.raises(kind, match=message):
        ctg.fhr(DOPPLER, **keywords)


@pytest.mark.parametrize("data", [3, {"FHR": [140]}, object(), [LABOUR, None]])
def test_what_is_no_input_is_a_type_error(data: Any) -> None:
    with pytest.raises(TypeError, match="an input is a path"):
        ctg.fhr(data)


def test_an_error_names_its_place(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError, match="absent.edf: cannot open"):
        ctg.fhr(tmp_path / "absent.edf")
    frame = pd.DataFrame({"time_s": [0, 0.4, 0.8, 0.5, 1.2], "rr_ms": 400})
    frame.to_csv(tmp_path / "beats.csv", index=False)
    with pytest.raises(ctg.InputError, match="beats.csv:5: the beat at 0.5 s"):
        ctg.hrv(tmp_path / "beats.csv")
    with pytest.raises(ctg.InputError, match="<table>, row 3: the beat at 0.5 s"):
        ctg.hrv(frame)
    with pytest.raises(ctg.OptionError, match="no input"):
        ctg.hrv()


def test_a_warning_names_the_callers_line() -> None:
    with pytest.warns(ctg.AnalysisWarning, match="labour.csv: `sheet` is not used") as caught:
        trace = ctg.fhr(LABOUR, sheet=2)
    assert [warning.filename for warning in caught] == [__file__]
    assert ctg.fhr(LABOUR, sheet=2, quiet=True).attrs["warnings"] == trace.attrs["warnings"] == [str(caught[0].message)]


def test_a_bad_record_loses_no_other() -> None:
    cohort = [LABOUR, Path("absent.csv"), TRUE_BEATS]
    with pytest.raises(ctg.FileError, match="absent.csv") as raised:
        ctg.fhr(cohort, summary=True)
    with pytest.warns(ctg.AnalysisWarning, match="absent.csv"):
        rest = ctg.fhr(cohort, summary=True, quiet=True, on_error="warn")
    assert list(rest.record) == ["labour", "doppler"]
    assert len(rest.attrs["errors"]) == 1
    assert_same(pickle.loads(pickle.dumps(raised.value)).result, rest)
    with pytest.raises(ctg.FileError):
        ctg.fhr("absent.csv", on_error="warn")


def test_a_failed_gate_raises() -> None:
    beats = ctg.read(TRUE_BEATS)
    assert [gate["passed"] for gate in ctg.compare(beats, beats, require="f1>0.99").attrs["gates"]] == [True]
    with pytest.raises(ctg.GateError, match="failed missed<1") as raised:
        ctg.compare(beats, beats.drop(50), require=["extra<1", "missed<1"])
    assert raised.value.result.missed[0] == 1


def test_a_function_can_go_to_another_process() -> None:
    assert pickle.loads(pickle.dumps(ctg.hrv)) is ctg.hrv


def test_threads_give_the_same_result() -> None:
    with ThreadPoolExecutor(4) as pool:
        for trace in pool.map(partial(ctg.fhr, to=20), [DOPPLER] * 4):
            assert_same(trace, ctg.fhr(DOPPLER, to=20))


def test_python_runs_during_an_analysis(tmp_path: Path) -> None:
    """The library waits for bytes that only a Python thread can give it."""
    os.mkfifo(tmp_path / "pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[LABOUR.read_bytes()], daemon=True)
    threading.Timer(0.1, writer.start).start()
    assert len(ctg.fhr(tmp_path / "pipe")) == 4800


def test_ctrl_c_stops_a_run_that_would_never_end(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "pipe")
    stopped = threading.Event()

    def feed() -> None:
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe:
            os.kill(os.getpid(), signal.SIGINT)
            try:
                while pipe.write(b"140\n"):
                    time.sleep(0.01)
            except BrokenPipeError:
                stopped.set()

    # A shell starts a background job with the signal ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=feed, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            ctg.fhr(tmp_path / "pipe", rate=4, source="trace")
    finally:
        signal.signal(signal.SIGINT, previous)
    assert stopped.wait(60), "the library still reads the pipe"
    assert len(ctg.fhr(LABOUR)) == 4800
