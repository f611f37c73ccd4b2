"""Usage: write_stub.py FOLDER

Writes ctg/__init__.pyi for the package that was built in FOLDER. From it, editors and type checkers
know the functions and keywords that the package makes when it runs.
"""

import importlib
import inspect
import sys
import textwrap
from pathlib import Path
from typing import Any

HEAD = """\
# Generated from the library's options by write_stub.py.
from typing import Literal, Sequence

from pandas import DataFrame

from ctg._report import Report as Report
from ctg._types import Data, Input, Path, Text, Time
"""


def describe(function: Any) -> str:
    signature = inspect.signature(function)
    lines = [f"def {function.__name__}("]
    for parameter in signature.parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and "    *," not in lines:
            lines.append("    *,")
        lines.append(f"    {parameter.name}: {parameter.annotation} = None,")
    docstring = function.__doc__.replace("\\", "\\\\")
    return "\n".join([*lines, f") -> {signature.return_annotation}:", textwrap.indent(f'"""{docstring}"""', "    ")])


def main(folder: str) -> None:
    sys.path.insert(0, folder)
    package = importlib.import_module("ctg")
    members = {name: getattr(package, name) for name in package.__all__}
    errors = "".join(f"from ctg._errors import {name} as {name}\n" for name, member in members.items()
                     if inspect.isclass(member) and issubclass(member, Exception))
    functions = [describe(member) for member in members.values() if inspect.isfunction(member)]
    stub = "\n\n".join([HEAD + errors, "__version__: str", *functions]) + "\n"
    Path(folder, "ctg", "__init__.pyi").write_text(stub, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
