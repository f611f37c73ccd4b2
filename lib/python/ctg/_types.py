"""The types that the functions' annotations name."""

from datetime import timedelta
from os import PathLike
from typing import IO, Any, Mapping, Sequence, TypeAlias, Union

from numpy.typing import NDArray
from pandas import DataFrame, Series

Path: TypeAlias = Union[str, PathLike[str]]
Input: TypeAlias = Union[Path, DataFrame, Series, NDArray[Any], Sequence[float], Sequence[Sequence[float]], bytes,
                         IO[bytes], IO[str]]
Data: TypeAlias = Union[Input, Sequence[Input]]
Time: TypeAlias = Union[float, str, timedelta]
Text: TypeAlias = Union[str, float, Sequence[Union[str, float]], Mapping[str, float], NDArray[Any]]
