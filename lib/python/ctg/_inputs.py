"""Turns what a caller gives into paths, the bytes of a file, or sampled channels.

A table goes to the library as CSV, so that the rules of ctg-csv(5) decide what it holds.
"""

import csv
import os
import tempfile
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator, Sequence, Union

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ctg._errors import Error, InputError, OptionError
from ctg._library import WARNINGS, Analyser
from ctg._options import Settings

# With one of these options, an array too needs the reader of tables.
TABLE_OPTIONS = ("columns", "record-column", "scale", "time-unit")
# A recording in a longer table skips the conversion to text, which would cost more than its analysis.
LONG_TABLE_ROWS = 10_000
PROBE_ROWS = 1000


@dataclass
class Content:
    """The bytes of a file. Those made from a table have `header_lines` before its first row."""

    name: str
    data: bytes
    header_lines: int | None = None


@dataclass
class Samples:
    """A recording, with a column of `values` for each label."""

    name: str
    values: NDArray[np.float64]
    rate_hz: float
    labels: list[str]


Source = Union[str, Content, Samples]


def _is_input(item: object) -> bool:
    return isinstance(item, (str, bytes, os.PathLike)) or getattr(item, "ndim", 0) > 0 or hasattr(item, "read")


def split(data: Any) -> list[Any] | None:
    """The items of a list of inputs, or None for one input. A list of numbers is one input."""
    if isinstance(data, (np.ndarray, pd.Series, pd.Index)):
        holds_paths = data.ndim == 1 and len(data) > 0 and all(isinstance(x, (str, os.PathLike)) for x in data)
        return list(data) if holds_paths else None
    if not isinstance(data, (list, tuple)):
        return None
    if not data:
        raise InputError("the list of inputs is empty")
    return list(data) if _is_input(data[0]) else None


def _as_matrix(data: Any, name: str) -> NDArray[np.float64]:
    try:
        array = np.asanyarray(data)
        if array.dtype.kind == "O":
            array = np.where(pd.isna(array), np.nan, array).astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"<{name}>: is not an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"<{name}>: an array must hold real numbers, not {array.dtype}")
    if array.ndim not in (1, 2) or array.size == 0:
        raise InputError(f"<{name}>: has the shape {array.shape}; give samples, or samples by channels")
    if array.ndim == 2 and array.shape[1] > array.shape[0]:
        raise InputError(f"<{name}>: has the shape {array.shape}, with more channels than samples; "
                         "give a row for each sample, for example by transposing it with .T")
    if isinstance(data, np.ma.MaskedArray):
        array = np.where(data.mask, np.nan, array)
    matrix: NDArray[np.float64] = np.require(array, np.float64, ["C", "A", "E"])
    return matrix.reshape(len(matrix), -1)


def _as_rate(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise OptionError(f"`rate`: '{text}' is not a number above 0")


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """An index that has a name or holds times is data. Any other only counts the rows."""
    if frame.index.names == [None] and isinstance(frame.index, (pd.DatetimeIndex, pd.TimedeltaIndex)):
        frame = frame.rename_axis("time")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame


def _as_csv(frame: pd.DataFrame, name: str, has_header: bool = True) -> Content:
    columns = {}
    for position, (label, column) in enumerate(frame.items()):
        if column.dtype.kind == "c":
            raise InputError(f"<{name}>: the column {label} holds complex numbers")
        if column.dtype.kind == "m":
            column = column.dt.total_seconds()
        elif column.dtype.kind in "bf":
            column = column.to_numpy(np.float64, na_value=np.nan)
        columns[position] = getattr(column, "array", column)
    header = [str(label) for label in frame.columns] if has_header else False
    plain = pd.DataFrame(columns)
    # The reader leaves out empty rows at either end, which would shift the time of samples.
    has_empty_row = all(kind.kind in "iuf" for kind in plain.dtypes) and plain.isna().all(axis=1).any()
    # Quoted, a record such as "#1" is no comment.
    text = plain.to_csv(index=False, header=header, quoting=csv.QUOTE_NONNUMERIC, na_rep="NaN" if has_empty_row else "")
    return Content(name, text.encode(errors="replace"), int(has_header))


def _as_samples(frame: pd.DataFrame, name: str, rate: str | None) -> Samples | None:
    """The table as channels, if the library reads its first rows so, and any times are even throughout."""
    head = frame.iloc[:PROBE_ROWS]
    if any(kind.kind not in "iuf" for kind in frame.dtypes) or head.isna().any(axis=None):
        return None
    probe = Analyser("convert")
    probe.set("info", "true")
    probe.set("kind", "recording")
    if rate:
        probe.set("rate", rate)
    probe.add_bytes(name, _as_csv(head, name).data)
    try:
        table = probe.run()
    except Error:
        return None
    channels = table.rows()
    time_columns = frame.shape[1] - len(channels)
    if table.part(WARNINGS).length or time_columns not in (0, 1) or \
            any(c["samples"] != PROBE_ROWS or c["record"] != name for c in channels):
        return None
    rate_hz = channels[0]["rate_hz"]
    values = frame.to_numpy(np.float64, na_value=np.nan)
    if time_columns and not np.allclose(values[:, 0], np.arange(len(values)) / rate_hz, rtol=0, atol=1e-9):
        return None
    labels = [f"{c['label']} ({c['unit']})" if c["unit"] else c["label"] for c in channels]
    return Samples(name, _as_matrix(values[:, time_columns:], name), rate_hz, labels)


class Inputs:
    """Prepares the inputs of one call. It owns any temporary files, until its `with` block ends."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._cleanup = ExitStack()
        self._in_memory: dict[str, Content] = {}

    def __enter__(self) -> "Inputs":
        return self

    def __exit__(self, *exception: object) -> None:
        self._cleanup.close()

    def _setting(self, name: str, side: str) -> str | None:
        given = {option.name: option for option in self._settings}
        option = given.get(f"{side}-{name}") or given.get(name)
        return option.spell(self._settings[option])[0] if option else None

    def _source(self, data: Any, side: str, suffix: str = "") -> Source:
        if isinstance(data, (str, os.PathLike)):
            return os.path.expanduser(os.fsdecode(data))
        if hasattr(data, "read") and not isinstance(data, (pd.DataFrame, pd.Series)):
            data = data.read()
            data = data.encode() if isinstance(data, str) else data
        if isinstance(data, (bytes, bytearray)):
            return Content((side or "bytes") + suffix, bytes(data))
        if not hasattr(data, "__array__") and not isinstance(data, Sequence):
            raise TypeError(f"an input is a path, an array, a DataFrame or a list of them, not {type(data).__name__}")
        rate = self._setting("rate", side)
        needs_reader = any(self._setting(option, side) for option in TABLE_OPTIONS)
        if isinstance(data, (pd.DataFrame, pd.Series)):
            frame = _with_index(pd.DataFrame(data))
            if any(isinstance(label, str) for label in frame.columns):
                name = (side or "table") + suffix
                pairs_rows = any(option.name in ("reference-column", "test-column") for option in self._settings)
                is_long = len(frame) >= LONG_TABLE_ROWS and not needs_reader and not pairs_rows
                return (_as_samples(frame, name, rate) if is_long else None) or _as_csv(frame, name)
        name = (side or "array") + suffix
        values = _as_matrix(data, name)
        if rate is not None and not needs_reader:
            return Samples(name, values, _as_rate(rate), [f"channel{c + 1}" for c in range(values.shape[1])])
        if not needs_reader and (values.shape[1] == 1 or np.any(values[1:, 0] < values[:-1, 0])):
            raise InputError(f"<{name}>: has no times; give the sampling rate with `rate`, or say what it holds, "
                             'as in `columns="rr_ms"` for intervals and `columns="time_s"` for the times of beats')
        return _as_csv(pd.DataFrame(values), name, has_header=False)

    def _sources(self, data: Any, side: str = "") -> list[Source]:
        data = list(data) if isinstance(data, Iterator) and not hasattr(data, "read") else data
        items = split(data)
        if items is None:
            return [self._source(data, side)]
        return [self._source(item, side, f"_{number}") for number, item in enumerate(items, 1)]

    def operands(self, first: Any, second: Any = None) -> tuple[list[Source], str | None]:
        """The operands, or else a manifest that pairs two lists in their order."""
        if second is None:
            sources, tests = [] if first is None else self._sources(first), []
        elif first is None:
            raise TypeError("a test needs a reference")
        else:
            sources, tests = self._sources(first, "reference"), self._sources(second, "test")
        if len(tests) > 1 or tests and len(sources) > 1:
            if len(sources) != len(tests):
                raise InputError(f"the lists of references and tests have {len(sources)} and {len(tests)} items; "
                                 "give one test for each reference")
            return [], self._manifest(pd.DataFrame({"reference": map(self.path, sources),
                                                    "test": map(self.path, tests)}))
        self._in_memory.update({f"<{s.name}>": s for s in sources + tests if isinstance(s, Content)})
        return sources + tests, None

    def _manifest(self, pairs: pd.DataFrame) -> str:
        """A manifest's paths count from its own folder, which is a temporary one here."""
        paths = {side: pairs[side].map(lambda path: os.path.abspath(os.path.expanduser(path)), na_action="ignore")
                 for side in ("reference", "test") if side in pairs}
        return self.path(_as_csv(pairs.assign(**paths), "manifest"))

    def path(self, source: Source) -> str:
        """A file that holds the source, for what takes files alone."""
        if isinstance(source, str):
            return source
        if isinstance(source, Samples):
            frame = pd.DataFrame(source.values, columns=source.labels)
            frame.insert(0, "time_s", np.arange(len(frame)) / source.rate_hz, allow_duplicates=True)
            source = _as_csv(frame, source.name)
        path = Path(self._cleanup.enter_context(tempfile.TemporaryDirectory(prefix="ctg-")), source.name)
        path.write_bytes(source.data)
        self._in_memory[str(path)] = source
        return str(path)

    def spelt_settings(self) -> list[tuple[str, str]]:
        """Each use of an option, as its name and text. Data that is given for a file goes into one."""
        spelt = []
        for option, value in self._settings.items():
            if option.name == "manifest" and isinstance(value, pd.DataFrame):
                spelt.append((option.name, self._manifest(value)))
            elif option.type == "path" or isinstance(value, (pd.DataFrame, os.PathLike)):
                spelt.append((option.name, self.path(Inputs({})._source(value, option.keyword))))
            else:
                spelt += [(option.name, text) for text in option.spell(value)]
        return spelt

    def locate(self, message: str) -> str:
        """Names a place in a table by its row, in place of a line of CSV that the caller never saw."""
        for place, content in self._in_memory.items():
            line, _, rest = message.removeprefix(place + ":").partition(":")
            if message.startswith(place + ":") and line.isdigit() and content.header_lines is not None:
                row = int(line) - 1 - content.header_lines
                message = f"{place}, row {row}:{rest}" if row >= 0 else f"{place}:{rest}"
            message = message.replace(place, f"<{content.name}>")
        return message
