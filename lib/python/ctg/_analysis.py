"""Runs an analysis of the library, and gives its table as a DataFrame."""

from typing import Any

import numpy as np
import pandas as pd

from ctg import _library
from ctg._errors import Error, GateError, Outcome, error_for, spell_as_keywords
from ctg._inputs import Content, Inputs, Samples
from ctg._library import Analyser, Table
from ctg._options import Settings


def _column(table: Table, column: int) -> Any:
    kind = table.types[column]
    if kind == _library.TEXT:
        return np.array(table.texts(column, missing=np.nan), dtype=object)
    values = np.frombuffer(table.numbers(column))
    if kind == _library.NUMBER:
        return values
    is_whole = np.all(np.abs(values) < 2.0**63)
    if kind == _library.BOOLEAN:
        return values.astype(bool) if is_whole else pd.array(values, dtype="boolean")
    return values.astype(np.int64) if is_whole else values


def _placed(row: dict[str, Any]) -> str:
    place = ":".join(str(row[key]) for key in ("place", "line") if row.get(key))
    return f"{place}: {row['message']}" if place else str(row["message"])


def _outcome(table: Table, inputs: Inputs) -> Outcome:
    frame = pd.DataFrame({name: _column(table, column) for column, name in enumerate(table.names)}, copy=True)
    warnings = [spell_as_keywords(inputs.locate(_placed(row))) for row in table.part(_library.WARNINGS).rows()]
    errors = [error_for(row["code"], inputs.locate(_placed(row))) for row in table.part(_library.ERRORS).rows()]
    gates = table.part(_library.GATES).rows()
    parameters, = table.part(_library.PARAMETERS).rows()
    frame.attrs.update(parameters=parameters, warnings=warnings, errors=[str(error) for error in errors], gates=gates)
    failed = [GateError(f"{gate['record']}: failed {gate['gate']}: {gate['message']}")
              for gate in gates if not gate["passed"]]
    return Outcome(frame, warnings, [*errors, *failed])


def analyse(analysis: str, operands: list[Any], settings: Settings) -> Outcome:
    analyser = Analyser(analysis)
    with Inputs(settings) as inputs:
        for name, text in inputs.spelt_settings():
            analyser.set(name, text)
        sources, manifest = inputs.operands(*operands)
        if manifest:
            analyser.set("manifest", manifest)
        for source in sources:
            if isinstance(source, Samples):
                analyser.add_array(source.name, source.values, source.rate_hz, source.labels)
            elif isinstance(source, Content):
                analyser.add_bytes(source.name, source.data)
            else:
                analyser.add_path(source)
        try:
            return _outcome(analyser.run(), inputs)
        except Error as error:
            return Outcome(None, errors=[type(error)(inputs.locate(str(error)))])
