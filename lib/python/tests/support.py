"""What the tests share. They import the package from a build folder, and run that build's tools."""

import io
import subprocess
from pathlib import Path

import pandas as pd

import ctg

ROOT = Path(__file__).absolute().parents[3]
PACKAGE = Path(ctg.__file__).parent
TOOLS = (PACKAGE / "ctg-report").resolve().parent
DOPPLER, TRUE_BEATS, LABOUR, TWINS = (ROOT / "testdata" / name
                                      for name in ("doppler.wav", "doppler.beats.csv", "labour.csv", "twins.wav"))


def run_tool(name: str, *arguments: object) -> bytes:
    return subprocess.run([TOOLS / f"ctg-{name}", *map(str, arguments)], check=True, stdout=subprocess.PIPE).stdout


def tool_table(name: str, *arguments: object) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(run_tool(name, "--quiet", *arguments)), float_precision="round_trip",
                       keep_default_na=False, na_values=[""])


def assert_same(actual: pd.DataFrame, expected: pd.DataFrame, with_record: bool = True) -> None:
    """To the last bit. A CSV file does not tell the type of a column of whole numbers, or of an empty one."""
    assert len(expected) > 0
    if not with_record:
        actual, expected = actual.drop(columns="record"), expected.drop(columns="record")
    actual, expected = (frame.astype(object).where(frame.notna(), None) for frame in (actual, expected))
    assert list(actual.columns) == list(expected.columns)
    assert actual.to_numpy().tolist() == expected.to_numpy().tolist()
