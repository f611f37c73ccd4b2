"""Chooses the baseline's constants, trains the event models, and prints lib/analysis/morphology/event_models.h.

Usage: python3 scripts/training/events.py RATE-FOLDER TOCO-FOLDER | clang-format

Each folder holds traces (NAME.fhr or NAME.hea) beside NAME.events.csv (kind,start_s,end_s): the
first with accelerations and decelerations, the second with contractions. Each rate is read whole, cut
into pieces, and with a baseline found on its mirror image in time. The F1 of each on records left out
goes to standard error; the constants are chosen anew for each fold. Needs numpy, cc, and ctg-fhr on the PATH.
Candidates and features come from the library's own code, compiled for the purpose.
"""
import argparse
import csv
import ctypes
import io
import itertools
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
FOLDS, PIECE_S = 4, 2100
RATE_KINDS, READINGS = ('acceleration', 'deceleration'), ('whole', 'cut', 'mirrored')
# The members of ctg_baseline_parameters.
GRID = list(itertools.product((25, 40), (0.25, 0.4), (130, 135, 140), (20, 25, 35), (11, 14)))


class Deflections(ctypes.Structure):
    _fields_ = [('items', ctypes.c_void_p), ('count', ctypes.c_size_t), ('capacity', ctypes.c_size_t)]


class Search(ctypes.Structure):
    _fields_ = [('bpm', ctypes.c_void_p), ('baseline_bpm', ctypes.c_void_p), ('count', ctypes.c_size_t),
                ('sign', ctypes.c_double), ('scale', ctypes.c_double), ('method', ctypes.c_int)]


@dataclass
class Trace:
    """A value a second, and the marked spans of each kind."""
    bpm: Floats
    toco: Floats
    is_marked: Flags  # Whether the experts read that second.
    marks: dict[str, Floats]

    def pieces(self) -> list['Trace']:
        count = len(self.bpm)
        edges = np.linspace(0, count, max(2, round(count / PIECE_S)) + 1).astype(int)
        return [Trace(self.bpm[a:b], self.toco[a:b], self.is_marked[a:b],
                      {kind: np.clip(spans - a, 0, b - a) for kind, spans in self.marks.items()})
                for a, b in zip(edges, edges[1:])]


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


def take(library: ctypes.CDLL, address: int, size: int) -> bytes:
    """Copies and frees what the library allocated."""
    data = ctypes.string_at(address, size) if size else b''
    library.free(ctypes.c_void_p(address))
    return data


def read_trace(library: ctypes.CDLL, path: Path) -> Trace:
    table = subprocess.run(['ctg-fhr', '--quiet', path], check=True, capture_output=True, text=True)
    rows = list(csv.DictReader(io.StringIO(table.stdout)))
    count = -(-len(rows) // ROWS_A_SECOND)
    columns = [np.array([float(row[name] or 'nan') for row in rows]) for name in ('fhr_bpm', 'toco')]
    bpm, toco = (np.frombuffer(take(library, library.ctg_second_means(column.ctypes, ctypes.c_size_t(len(rows)), None),
                                    8 * count)) for column in columns)
    is_marked = np.arange(count) < count - UNJUDGED_END_S
    for start, end in read_spans(path, *UNJUDGED_KINDS).astype(int):
        is_marked[start:end] = False
    return Trace(bpm, toco, is_marked, {kind: read_spans(path, kind) for kind in (*RATE_KINDS, 'contraction')})


def read_spans(path: Path, *kinds: str) -> Floats:
    rows = csv.DictReader(path.with_suffix('.events.csv').read_text().splitlines())
    spans = [(float(row['start_s']), float(row['end_s'])) for row in rows if row['kind'] in kinds]
    return np.array(sorted(spans)).reshape(-1, 2)


def find_baseline(library: ctypes.CDLL, trace: Trace, constants: tuple[float, ...], step: int = 1) -> Floats:
    """A `step` of -1 finds it backwards in time."""
    bpm, toco = trace.bpm[::step].copy(), trace.toco[::step].copy()
    count, contractions = ctypes.c_size_t(len(bpm)), Deflections()
    library.ctg_toco_contractions(toco.ctypes, count, (ctypes.c_bool * len(bpm))(), ctypes.byref(contractions), None)
    address = library.ctg_find_baseline(bpm.ctypes, count, ctypes.byref(contractions),
                                        np.array(constants, float).ctypes, None)
    take(library, contractions.items, 0)
    return np.frombuffer(take(library, address, 8 * len(bpm)))[::step].copy()


def examples_of(library: ctypes.CDLL, trace: Trace, kind: str, baseline: Floats | None = None) -> Examples:
    """Without a baseline, the candidates are those of the toco."""
    candidates, count = Deflections(), len(trace.bpm)
    if baseline is None:
        library.ctg_toco_candidates(trace.toco.ctypes, ctypes.c_size_t(count), ctypes.byref(candidates), None)
    else:
        search = Search(trace.bpm.ctypes.data, baseline.ctypes.data, count, 1 if kind == 'acceleration' else -1, 1, 0)
        library.ctg_find_excursion_candidates(ctypes.byref(search), ctypes.byref(candidates), None)
    found = np.frombuffer(take(library, candidates.items, candidates.count * DEFLECTION.itemsize), DEFLECTION)
    judged = np.append(0, np.cumsum(trace.is_marked & ~np.isnan(trace.toco if baseline is None else trace.bpm)))

    def mostly_judged(spans: Floats) -> Flags:
        start, end = np.minimum(spans, count).astype(int).T
        return np.asarray((3 * (judged[end] - judged[start]) >= 2 * (end - start)) & (end - start > OVERLAP_S))

    marked = trace.marks[kind][mostly_judged(trace.marks[kind])]
    found = found[mostly_judged(found['span'])]
    spans = found['span'].astype(float)
    matches = (spans[:, 1] > marked[:, :1] + OVERLAP_S) & (marked[:, 1:] > spans[:, 0] + OVERLAP_S)
    return Examples(found['features'], matches)


def readings_of(library: ctypes.CDLL, trace: Trace, constants: tuple[float, ...]) -> dict[str, list[list[Examples]]]:
    """For each kind of event, the examples of each of READINGS."""
    readings = [[(part, find_baseline(library, part, constants, step)) for part in parts]
                for parts, step in (([trace], 1), (trace.pieces(), 1), ([trace], -1))]
    return {kind: [[examples_of(library, part, kind, baseline) for part, baseline in reading] for reading in readings]
            for kind in RATE_KINDS}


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


def tally(model: tuple[Floats, float], parts: list[Examples]) -> Floats:
    """The numerator and the denominator of F1."""
    counts = np.zeros(2)
    for part in parts:
        p = confidence(model[0], part.features)
        counts += 2 * part.paired(p * (p >= model[1])).sum(), (p >= model[1]).sum() + len(part.matches)
    return counts


def f1(counts: Floats) -> Floats:
    """Pooled over the first axis."""
    return np.asarray(counts[..., 0].sum(axis=0) / counts[..., 1].sum(axis=0))


def print_model(kind: str, model: tuple[Floats, float]) -> None:
    listed = ', '.join(f'{weight:.3f}' for weight in model[0][1:])
    print(f'static const ctg_deflection_model CTG_{kind.upper()}_MODEL = '
          f'{{{model[0][0]:.3f}, {{{listed}}}, {model[1]:.2f}}};')


def train_rates(library: ctypes.CDLL, traces: list[Trace]) -> None:
    folds = np.arange(len(traces)) % FOLDS
    # By the fold left out (the last is none), constants, record, kind and reading.
    counts = np.zeros((FOLDS + 1, len(GRID), len(traces), len(RATE_KINDS), len(READINGS), 2))
    models = {}
    for g, constants in enumerate(GRID):
        records = [readings_of(library, trace, constants) for trace in traces]
        for fold, (k, kind) in itertools.product(range(FOLDS + 1), enumerate(RATE_KINDS)):
            model = models[fold, g, kind] = fit([r[kind][0][0] for r, f in zip(records, folds) if f != fold])
            counts[fold, g, :, k] = [[tally(model, reading) for reading in record[kind]] for record in records]
    best = [int(np.argmax([f1(tried[folds != fold]).mean() for tried in counts[fold]])) for fold in range(FOLDS + 1)]
    left_out = f1(np.concatenate([counts[fold, best[fold], folds == fold] for fold in range(FOLDS)]))
    for kind, figures in zip(RATE_KINDS, left_out):
        listed = ', '.join(f'{figure:.3f} {reading}' for figure, reading in zip(figures, READINGS))
        print(f'{kind}: F1 on records left out {listed}', file=sys.stderr)
    listed = ', '.join(map(str, GRID[best[FOLDS]]))
    print(f'static const ctg_baseline_parameters CTG_BASELINE_PARAMETERS = {{{listed}}};')
    for kind in RATE_KINDS:
        print_model(kind, models[FOLDS, best[FOLDS], kind])


def train_contractions(library: ctypes.CDLL, traces: list[Trace]) -> None:
    records = [examples_of(library, trace, 'contraction') for trace in traces]
    counts = np.array([tally(fit(records[:i] + records[i + 1:]), [record]) for i, record in enumerate(records)])
    print(f'contraction: F1 on records left out {f1(counts):.3f}', file=sys.stderr)
    print_model('contraction', fit(records))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('rates', type=Path)
    parser.add_argument('tocos', type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        library = compile_library(scratch)
    print('/* Written by scripts/training/events.py. The weights are in the order of the features. */\n'
          '#ifndef CTG_MORPHOLOGY_EVENT_MODELS_H\n#define CTG_MORPHOLOGY_EVENT_MODELS_H\n\n'
          '#include "analysis/morphology/baseline.h"\n')
    for folder, train in ((arguments.rates, train_rates), (arguments.tocos, train_contractions)):
        paths = sorted(path for path in folder.iterdir() if path.suffix in ('.fhr', '.hea'))
        train(library, [read_trace(library, path) for path in paths])
    print('\n#endif')


if __name__ == '__main__':
    main()
