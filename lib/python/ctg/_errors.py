"""Exceptions and warnings, and the library's messages as they read in Python."""

import errno
import keyword
import os
import re
import warnings
from dataclasses import dataclass, field
from typing import Any


class Error(Exception):
    """What the library could not do. If some of the work was done, `result` holds that part."""

    __module__ = "ctg"
    result: Any = None


class InputError(Error, ValueError):
    """The data is damaged, unclear or unfit for what was asked."""

    __module__ = "ctg"


class OptionError(Error, ValueError):
    """An option is out of range, or several do not fit together."""

    __module__ = "ctg"


class FileError(Error, OSError):
    """A file could not be opened, read or written."""

    __module__ = "ctg"


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


class GateError(Error):
    """A comparison did not meet what `require` asked for."""

    __module__ = "ctg"


class AnalysisWarning(UserWarning):
    """What you should know about a result that was still given."""

    __module__ = "ctg"


# ctg_error_code
INPUT, OPTION, FILE, MEMORY = range(4)


def as_keyword(option: str) -> str:
    name = option.replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


def spell_as_keywords(message: str) -> str:
    """Writes `min-bpm` as `min_bpm`, and `subject=adult` as `subject="adult"`."""
    def spell(match: re.Match[str]) -> str:
        name, value = as_keyword(match[1]), match[2]
        if value is not None:
            return f"`{name}={value}`" if re.fullmatch(r"-?[0-9.]+", value) else f'`{name}="{value}"`'
        return f"`{name[3:]}=False`" if name.startswith("no_") else f"`{name}`"

    # What a file itself holds stands between apostrophes.
    return re.sub(r"(?<!')`([a-z0-9-]+)(?:=([^`]*))?`", spell, message)


def error_for(code: int, message: str) -> Exception:
    message = spell_as_keywords(message)
    if code == MEMORY:
        return MemoryError(message)
    if code == FILE:
        return MissingFileError(message) if message.endswith(os.strerror(errno.ENOENT)) else FileError(message)
    return OptionError(message) if code == OPTION else InputError(message)


@dataclass
class Outcome:
    """A result, with the warnings and the failures that came with it."""

    result: Any
    warnings: list[str] = field(default_factory=list)
    errors: list[Exception] = field(default_factory=list)

    def deliver(self, quiet: bool, on_error: str) -> Any:
        """Call it from the public function itself, so that a warning names the line of its caller."""
        goes_on = self.result is not None and on_error == "warn"
        for message in ([] if quiet else self.warnings) + ([str(e) for e in self.errors] if goes_on else []):
            warnings.warn(message, AnalysisWarning, stacklevel=3)
        if goes_on or not self.errors:
            return self.result
        lines = [str(error) for error in self.errors]
        if len(lines) > 10:
            lines[9:] = [f"and {len(lines) - 9} more"]
        if self.result is not None:
            lines.append('The result is in this exception\'s `result`; `on_error="warn"` returns it.')
        error = type(self.errors[0])("\n".join(lines))
        setattr(error, "result", self.result)
        raise error
