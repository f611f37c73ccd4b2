"""ctg/analyser.h and ctg/table.h, through ctypes."""

import ctypes
import os
import threading
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from itertools import count, repeat, takewhile
from pathlib import Path
from typing import Any, Sequence

from ctg._errors import error_for

# The build puts the library and ctg-report here, or links to them.
FOLDER = Path(__file__).absolute().parent

NUMBER, INTEGER, BOOLEAN, TEXT = range(4)  # ctg_column_type
PARAMETERS, WARNINGS, ERRORS, GATES = range(4)  # ctg_table_part

SIGNAL_CHECK_S = 0.1
CANCEL_WAIT_S = 0.5


class _Error(ctypes.Structure):
    _fields_ = [("line", ctypes.c_long), ("message", ctypes.c_char * 512), ("code", c_int)]


def _load() -> Any:
    path = str(FOLDER / "libctg.so")
    try:
        # A call through PyDLL keeps the interpreter's lock. A busy thread would else delay each cell of a table.
        library = ctypes.PyDLL(path)
        setattr(library, "ctg_analyser_run", ctypes.CDLL(path).ctg_analyser_run)
    except OSError as error:
        raise ImportError(f"ctg cannot load its library: {error}; see INSTALLING in ctg-python(7)") from None
    failure = POINTER(_Error)
    prototypes: dict[str, list[Any]] = {
        "version": [c_char_p],
        "analyser_name_at": [c_char_p, c_size_t],
        "analyser_new": [c_void_p, c_char_p, failure],
        "analyser_free": [None, c_void_p],
        "analyser_purpose": [c_char_p, c_void_p],
        "analyser_options": [c_void_p, c_void_p, failure],
        "analyser_set": [c_bool, c_void_p, c_char_p, c_char_p, failure],
        "analyser_add_path": [c_bool, c_void_p, c_char_p, failure],
        "analyser_add_bytes": [c_bool, c_void_p, c_char_p, c_char_p, c_size_t, failure],
        "analyser_add_array": [c_bool, c_void_p, c_char_p, c_void_p, c_size_t, c_size_t, c_double,
                               POINTER(c_char_p), failure],
        "analyser_run": [c_void_p, c_void_p, failure],
        "analyser_cancel": [None, c_void_p],
        "table_rows": [c_size_t, c_void_p],
        "table_columns": [c_size_t, c_void_p],
        "table_name": [c_char_p, c_void_p, c_size_t],
        "table_type": [c_int, c_void_p, c_size_t],
        "table_numbers": [c_void_p, c_void_p, c_size_t],
        "table_text": [c_char_p, c_void_p, c_size_t, c_size_t],
        "table_get_part": [c_void_p, c_void_p, c_int],
        "table_free": [None, c_void_p],
    }
    for name, (returned, *arguments) in prototypes.items():
        function = getattr(library, "ctg_" + name)
        function.restype, function.argtypes = returned, arguments
    return library


_c = _load()


def _decode(text: bytes) -> str:
    return text.decode(errors="replace")


def _encode(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text!r} holds a null character")
    return os.fsencode(text)


def _checked(function: Any, *arguments: object) -> Any:
    error = _Error()
    result = function(*arguments, error)
    if not result:
        raise error_for(error.code, _decode(error.message))
    return result


def version() -> str:
    return _decode(_c.ctg_version())


def analyses() -> list[str]:
    return [_decode(name) for name in takewhile(bool, map(_c.ctg_analyser_name_at, count()))]


class Table:
    """A ctg_table. A part keeps its `whole` alive."""

    _free = _c.ctg_table_free

    def __init__(self, handle: int, whole: "Table | None" = None) -> None:
        self._handle, self._whole = handle, whole
        self.length: int = _c.ctg_table_rows(handle)
        columns = range(_c.ctg_table_columns(handle))
        self.names = [_decode(_c.ctg_table_name(handle, column)) for column in columns]
        self.types: list[int] = [_c.ctg_table_type(handle, column) for column in columns]

    def __del__(self) -> None:
        if self._whole is None:
            self._free(self._handle)

    def part(self, part: int) -> "Table":
        return Table(_c.ctg_table_get_part(self._handle, part), self)

    def numbers(self, column: int) -> bytes:
        """A copy of the column, as C doubles."""
        if self.length == 0:
            return b""
        address = _c.ctg_table_numbers(self._handle, column)
        return (ctypes.c_char * (self.length * ctypes.sizeof(c_double))).from_address(address).raw

    def texts(self, column: int, missing: object = None) -> list[Any]:
        cells = list(map(_c.ctg_table_text, repeat(self._handle), repeat(column), range(self.length)))
        decoded = {cell: missing if cell is None else _decode(cell) for cell in set(cells)}
        return [decoded[cell] for cell in cells]

    def _values(self, column: int) -> list[Any]:
        if self.types[column] == TEXT:
            return self.texts(column)
        kind = (float, int, bool)[self.types[column]]
        return [kind(x) if x == x else None for x in memoryview(self.numbers(column)).cast("d")]

    def rows(self) -> list[dict[str, Any]]:
        """For a small table. What is missing is None."""
        return [dict(zip(self.names, row)) for row in zip(*map(self._values, range(len(self.names))))]


class Analyser:
    """A ctg_analyser. It keeps the memory of its inputs alive."""

    _free = _c.ctg_analyser_free
    _handle = None

    def __init__(self, analysis: str) -> None:
        self._handle = _checked(_c.ctg_analyser_new, _encode(analysis))
        self._borrowed: list[object] = []

    def __del__(self) -> None:
        self._free(self._handle)

    def purpose(self) -> str:
        return _decode(_c.ctg_analyser_purpose(self._handle))

    def options(self) -> list[dict[str, Any]]:
        return Table(_checked(_c.ctg_analyser_options, self._handle)).rows()

    def set(self, name: str, value: str) -> None:
        _checked(_c.ctg_analyser_set, self._handle, _encode(name), _encode(value))

    def add_path(self, path: str) -> None:
        _checked(_c.ctg_analyser_add_path, self._handle, _encode(path))

    def add_bytes(self, name: str, data: bytes) -> None:
        self._borrowed.append(data)
        _checked(_c.ctg_analyser_add_bytes, self._handle, _encode(name), data, len(data))

    def add_array(self, name: str, values: Any, rate_hz: float, labels: Sequence[str]) -> None:
        """`values` is a NumPy array of doubles in C order, with a column for each label."""
        self._borrowed.append(values)
        _checked(_c.ctg_analyser_add_array, self._handle, _encode(name), values.ctypes.data, len(values),
                 len(labels), rate_hz, (c_char_p * len(labels))(*map(_encode, labels)))

    def run(self) -> Table:
        """Works on another thread, since Python handles Ctrl-C only between its own instructions."""
        results: list[Table] = []
        failures: list[Exception] = []
        finished = threading.Event()

        def work() -> None:
            try:
                results.append(Table(_checked(_c.ctg_analyser_run, self._handle)))
            except Exception as error:
                failures.append(error.with_traceback(None))
            finally:
                finished.set()

        try:
            threading.Thread(target=work, name="ctg", daemon=True).start()
            while not finished.wait(SIGNAL_CHECK_S):
                pass
        except BaseException:
            # A step that is slow to notice ends in the background. The thread holds all that it uses.
            _c.ctg_analyser_cancel(self._handle)
            finished.wait(CANCEL_WAIT_S)
            raise
        if failures:
            raise failures.pop()
        return results.pop()
