"""Analysis of fetal monitoring recordings, with the options and the numbers of the ctg tools.

    trace = ctg.fhr("clip.m4a")
    beats = ctg.fhr(leads, rate=1000, source="abdominal", beats=True)
    ctg.hrv(beats)

Each function takes a path, a folder, a NumPy array, a DataFrame or a list of these, and returns a
DataFrame. See ctg-python(7). For research; not a medical device.
"""
# The functions are made on first use from what the library lists. write_stub.py describes them to editors.

from typing import Any, Callable

from ctg import _functions, _library
from ctg._errors import AnalysisWarning, Error, FileError, GateError, InputError, OptionError
from ctg._report import Report

__version__ = _library.version()
__all__ = ["AnalysisWarning", "Error", "FileError", "GateError", "InputError", "OptionError", "Report"]
__all__ += _functions.names()


def __getattr__(name: str) -> Callable[..., Any]:
    if name not in __all__:
        raise AttributeError(f"module 'ctg' has no attribute {name!r}")
    function: Callable[..., Any] = globals().setdefault(name, _functions.make(name))
    return function


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
