"""The tools' options as keywords, and Python values as the text that an option takes."""

import datetime
import numbers
from dataclasses import dataclass
from typing import Any, Iterable, Mapping

from ctg._errors import as_keyword

_ANNOTATIONS = {"flag": "bool", "switch": "bool", "integer": "int", "number": "float", "time": "Time",
                "path": "Input"}


@dataclass(frozen=True)
class Option:
    """A row of ctg_analyser_options()."""

    name: str
    type: str
    help: str
    choices: str | None = None
    default: str | None = None

    @property
    def keyword(self) -> str:
        return as_keyword(self.name)

    @property
    def is_boolean(self) -> bool:
        return self.type in ("flag", "switch")

    @property
    def annotation(self) -> str:
        if self.choices:
            return f"Literal[{', '.join(map(repr, self.choices.split('|')))}]"
        return _ANNOTATIONS.get(self.type, "Text")

    def spell(self, value: Any) -> list[str]:
        """The text for each use of the option."""
        if hasattr(value, "dtype") and value.dtype.kind == "m" and value.ndim == 0:
            value = value.astype("timedelta64[us]").item()
        elif hasattr(value, "tolist"):
            value = value.tolist()
        if self.is_boolean:
            if not isinstance(value, int) or value not in (0, 1):
                raise TypeError(f"`{self.keyword}` takes True or False, not {value!r}")
            return ["true" if value else "false"]
        items: list[Any]
        if isinstance(value, Mapping):
            items = [f"{key}={self._spell_one(item)}" for key, item in value.items()]
        elif isinstance(value, Iterable) and not isinstance(value, (str, bytes, set, frozenset)):
            items = list(value)
        else:
            items = [value]
        if self.type == "list" and all(isinstance(item, str) for item in items):
            return items
        return [",".join(map(self._spell_one, items))]

    def _spell_one(self, value: object) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, datetime.timedelta):
            return repr(value.total_seconds())
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise TypeError(f"`{self.keyword}` cannot be a {type(value).__name__}")
        return repr(float(value)).removesuffix(".0")


Settings = dict[Option, Any]
