"""Trains the models that judge candidate events, and prints lib/analysis/morphology/event_models.h.

Usage: python3 scripts/training/events.py RATE-FOLDER TOCO-FOLDER | clang-format

Each folder holds traces (NAME.fhr or NAME.hea) beside NAME.events.csv (kind,start_s,end_s): the
first with accelerations and decelerations, the second with contractions. The F1 of each model with
each record left out of training goes to standard error. Needs numpy, cc, and ctg-fhr on the PATH.
Candidates and features come from the library's own code, compiled for the purpose.
"""
import argparse
import csv
import ctypes
import io
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

LIB = Path(__file__).resolve().parents[2] / 'lib'
SOURCES = [f'analysis/morphology/{name}.c' for name in ('series', 'event_candidates', 'baseline', 'excursions', 'toco')]
SOURCES += ['dsp/biquad.c', 'dsp/stats.c', 'core/error.c']
FEATURES = 7
DEFLECTION = np.dtype([('span', np.uintp, 2), ('measures', np.float64, 4),
                       ('features', np.float64, FEATURES), ('confidence', np.float64)])
ROWS_A_SECOND = 4
OVERLAP_S = 5  # Two events match if each ends this long after the other starts.
UNJUDGED_KINDS, UNJUDGED_END_S = ('unreliable', 'not_analysed'), 60
RIDGE = 1.0


class Deflections(ctypes.Structure):
    _fields_ = [('items', ctypes.c_void_p), ('count', ctypes.c_size_t), ('capacity', ctypes.c_size_t)]


class Search(ctypes.Structure):
    _fields_ = [('bpm', ctypes.c_void_p), ('baseline_bpm', ctypes.c_void_p), ('count', ctypes.c_size_t),
                ('sign', ctypes.c_double), ('scale', ctypes.c_double), ('method', ctypes.c_int)]


@dataclass
class Examples:
    """The candidates of one record."""
    features: Floats
    matches: Flags  # A row for each marked event, and a column for each candidate.

    def paired(self, merit: Floats) -> Flags:
        """Gives each marked event the best of its candidates that have any merit."""
        taken = np.zeros(len(merit), bool)
        for row in self.matches:
            free = np.flatnonzero(row & ~taken & (merit > 0))
            if len(free):
                taken[free[np.argmax(merit[free])]] = True
        return taken


def compile_library(folder: str) -> ctypes.CDLL:
    path = f'{folder}/candidates.so'
    subprocess.run(['cc', '-O2', '-D_GNU_SOURCE', '-shared', '-fPIC', f'-I{LIB}', f'-I{LIB}/include',
                    *(str(LIB / name) for name in SOURCES), '-lgsl', '-lm', '-o', path], check=True)
    library = ctypes.CDLL(path)
    library.ctg_second_means.restype = library.ctg_find_baseline.restype = ctypes.c_void_p
    return library


def find_candidates(library: ctypes.CDLL, trace: dict[str, Floats], kind: str) -> tuple[Floats, Floats]:
    """Returns the spans and the features."""
    rows = ctypes.c_size_t(len(trace['toco']))
    count = ctypes.c_size_t(-(-rows.value // ROWS_A_SECOND))
    bpm, toco = (ctypes.c_void_p(library.ctg_second_means(trace[name].ctypes, rows, None))
                 for name in ('fhr_bpm', 'toco'))
    deflections, contractions = Deflections(), Deflections()
    if kind == 'contraction':
        library.ctg_toco_candidates(toco, count, ctypes.byref(deflections), None)
    else:
        has_signal = (ctypes.c_bool * count.value)()
        library.ctg_toco_contractions(toco, count, has_signal, ctypes.byref(contractions), None)
        baseline = library.ctg_find_baseline(bpm, count, ctypes.byref(contractions), None)
        search = Search(bpm, baseline, count, 1 if kind == 'acceleration' else -1, 1, 0)
        library.ctg_find_excursion_candidates(ctypes.byref(search), ctypes.byref(deflections), None)
    found = np.frombuffer(ctypes.string_at(deflections.items, deflections.count * DEFLECTION.itemsize), DEFLECTION)
    return found['span'].astype(float), found['features']


def read_trace(path: Path) -> dict[str, Floats]:
    table = subprocess.run(['ctg-fhr', '--quiet', path], check=True, capture_output=True, text=True)
    rows = list(csv.DictReader(io.StringIO(table.stdout)))
    return {name: np.array([float(row[name] or 'nan') for row in rows]) for name in ('fhr_bpm', 'toco')}


def read_spans(path: Path, *kinds: str) -> Floats:
    rows = csv.DictReader(path.with_suffix('.events.csv').read_text().splitlines())
    spans = [(float(row['start_s']), float(row['end_s'])) for row in rows if row['kind'] in kinds]
    return np.array(sorted(spans)).reshape(-1, 2)


def examples_of(library: ctypes.CDLL, path: Path, trace: dict[str, Floats], kind: str) -> Examples:
    judged = ~np.isnan(trace['toco' if kind == 'contraction' else 'fhr_bpm'])
    judged[-UNJUDGED_END_S * ROWS_A_SECOND:] = False
    for start, end in (read_spans(path, *UNJUDGED_KINDS) * ROWS_A_SECOND).astype(int):
        judged[start:end] = False

    def mostly_judged(spans: Floats) -> Flags:
        rows = (spans * ROWS_A_SECOND).astype(int)
        return np.array([3 * judged[start:end].sum() >= 2 * (end - start) for start, end in rows], bool)

    marked = read_spans(path, kind)
    marked = marked[mostly_judged(marked)]
    spans, features = find_candidates(library, trace, kind)
    kept = mostly_judged(spans)
    matches = (spans[kept, 1] > marked[:, :1] + OVERLAP_S) & (marked[:, 1:] > spans[kept, 0] + OVERLAP_S)
    return Examples(features[kept], matches)


def confidence(weights: Floats, features: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-weights[0] - features @ weights[1:])))


def fit(records: list[Examples]) -> tuple[Floats, float]:
    """Logistic regression by Newton's method. Returns the bias with the weights, and a threshold."""
    features = np.concatenate([record.features for record in records])
    truth = np.concatenate([record.paired(record.features[:, 0]) for record in records])
    design = np.column_stack([np.ones(len(truth)), features])
    penalty, weights = np.diag([0] + [RIDGE] * FEATURES), np.zeros(FEATURES + 1)
    for _ in range(12):
        p = confidence(weights, features)
        weights -= np.linalg.solve((design.T * p * (1 - p)) @ design + penalty,
                                   design.T @ (p - truth) + penalty @ weights)
    # For calibrated confidences the best threshold is half the best F1, and less noisy than a search.
    hits = np.cumsum(truth[np.argsort(-confidence(weights, features))])
    marked = sum(len(record.matches) for record in records)
    return weights, float(np.max(hits / (np.arange(1, len(hits) + 1) + marked)))


def left_out_f1(records: list[Examples]) -> float:
    hits = total = 0
    for i, record in enumerate(records):
        weights, threshold = fit(records[:i] + records[i + 1:])
        p = confidence(weights, record.features)
        hits += int(record.paired(p * (p >= threshold)).sum())
        total += int((p >= threshold).sum()) + len(record.matches)
    return 2 * hits / total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('rates', type=Path)
    parser.add_argument('tocos', type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        library = compile_library(scratch)
    print('/* Written by scripts/training/events.py. The weights are in the order of the features. */\n'
          '#ifndef CTG_MORPHOLOGY_EVENT_MODELS_H\n#define CTG_MORPHOLOGY_EVENT_MODELS_H\n\n'
          '#include "analysis/morphology/event_candidates.h"\n')
    for folder, kinds in ((arguments.rates, ['acceleration', 'deceleration']),
                          (arguments.tocos, ['contraction'])):
        paths = sorted(path for path in folder.iterdir() if path.suffix in ('.fhr', '.hea'))
        traces = [read_trace(path) for path in paths]
        for kind in kinds:
            records = [examples_of(library, *record, kind) for record in zip(paths, traces)]
            print(f'{kind}: F1 {left_out_f1(records):.3f} on records left out', file=sys.stderr)
            weights, threshold = fit(records)
            listed = ', '.join(f'{weight:.3f}' for weight in weights[1:])
            print(f'static const ctg_deflection_model CTG_{kind.upper()}_MODEL = '
                  f'{{{weights[0]:.3f}, {{{listed}}}, {threshold:.2f}}};')
    print('\n#endif')


if __name__ == '__main__':
    main()
