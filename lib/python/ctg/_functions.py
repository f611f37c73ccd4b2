"""Makes a function, with its signature and docstring, for each analysis that the library lists.

NumPy and pandas are imported by the first call, so that the package can be built without them.
"""

import difflib
import inspect
import textwrap
from inspect import Parameter
from typing import Any, Callable

from ctg import _library, _report
from ctg._errors import OptionError, Outcome, as_keyword, spell_as_keywords
from ctg._options import Option, Settings

_DATA = "a path, a folder, an array of samples by channels, a DataFrame, a file's bytes, or a list of these"
# For each function, the parameters that are no options: name, annotation and description.
_OPERANDS = {
    "compare": [("reference", "Data", _DATA), ("test", "Data", "the same; two lists are paired in their order")],
    "report": [("data", "Data", _DATA), ("output", "Path", "the .html, .pdf, .png or .svg file to write"),
               ("test", "Data", "draw how this agrees with `data`, which is then the reference")],
}
_PURPOSES = {
    "read": "Reads a recording, beats, a trace or events from any format, with no analysis or cleaning.",
    "report": "Draws a recording, a trace, beats, events or a comparison.",
}
_OWN_OPTIONS = [
    Option("quiet", "flag", "give no warnings; the result's attrs still hold them"),
    Option("on-error", "choice", "what to do if a gate or some of the records fail", "raise|warn", "raise"),
]


def names() -> list[str]:
    return ["read" if name == "convert" else name for name in _library.analyses()] + ["report"]


def _docstring(purpose: str, tool: str, entries: list[tuple[str, str, str]], returns: str) -> str:
    lines = [*textwrap.wrap(spell_as_keywords(purpose), 100), "",
             f"{tool}(1) describes the options and the result. An option that is None keeps its default, which",
             "is shown in brackets. A time is seconds, a text such as \"1:30:00\", or a timedelta.",
             "", "Parameters", "----------"]
    for name, annotation, text in entries:
        lines += [f"{name} : {annotation}", textwrap.indent(textwrap.fill(spell_as_keywords(text), 96), "    ")]
    return "\n".join([*lines, "", "Returns", "-------", returns, "", "Raises", "------", "ctg.Error",
                      "    with the library's message", ""])


def _sort_arguments(name: str, operands: list[str], options: dict[str, Option], arguments: tuple[Any, ...],
                    keywords: dict[str, Any]) -> tuple[list[Any], Settings]:
    if len(arguments) > len(operands):
        raise TypeError(f"{name}() takes at most {len(operands)} positional argument(s); put several inputs in a list")
    given = dict(zip(operands, arguments))
    settings = {}
    for spelling, value in keywords.items():
        keyword = as_keyword(spelling)
        if keyword in given:
            raise TypeError(f"{name}() got multiple values for argument '{keyword}'")
        if keyword not in options and keyword not in operands:
            close = difflib.get_close_matches(keyword, options, n=1)
            advice = f"did you mean '{close[0]}'?" if close else f"help(ctg.{name}) lists the options"
            raise TypeError(f"{name}() got an unexpected keyword argument '{spelling}'; {advice}")
        given[keyword] = value
        if keyword in options and value is not None:
            settings[options[keyword]] = value
    return [given.get(operand) for operand in operands], settings


def make(name: str) -> Callable[..., Any]:
    analysis = "convert" if name == "read" else name
    if name == "report":
        purpose, listed, returns = "", _report.options(), "Report"
    else:
        analyser = _library.Analyser(analysis)
        purpose, returns = analyser.purpose(), "DataFrame"
        listed = [Option(row["name"], row["type"], row["help"] or "", row["choices"], row["default"])
                  for row in analyser.options()]
    options = {option.keyword: option for option in listed + _OWN_OPTIONS}
    operands = _OPERANDS.get(name, [("data", "Data", _DATA)])
    operand_names = [operand[0] for operand in operands]

    def run(values: list[Any], settings: Settings) -> Outcome:
        if name == "report":
            return _report.draw(values[0], values[1], values[2], settings)
        from ctg._analysis import analyse
        return analyse(analysis, values, settings)

    def function(*arguments: Any, **keywords: Any) -> Any:
        values, settings = _sort_arguments(name, operand_names, options, arguments, keywords)
        quiet, on_error = settings.pop(options["quiet"], False), settings.pop(options["on_error"], "raise")
        if on_error not in ("raise", "warn"):
            raise OptionError(f"`on_error`: {on_error!r} is none of raise|warn")
        return run(values, settings).deliver(quiet, on_error)

    entries = operands + [
        (keyword, option.annotation, option.help + (f" [{option.default}]" if option.default and not option.is_boolean
                                                    else ""))
        for keyword, option in options.items()]
    parameters = [Parameter(keyword, Parameter.KEYWORD_ONLY if keyword in options else Parameter.POSITIONAL_OR_KEYWORD,
                            default=None, annotation=f"{annotation} | None") for keyword, annotation, _ in entries]
    function.__module__ = "ctg"
    function.__name__ = function.__qualname__ = name
    function.__doc__ = _docstring(_PURPOSES.get(name, purpose), "ctg-" + analysis, entries, returns)
    setattr(function, "__signature__", inspect.Signature(parameters, return_annotation=returns))
    return function
