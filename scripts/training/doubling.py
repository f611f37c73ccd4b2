"""Fits the choice between a tracked rate and its half, and prints lib/sources/tracker/doubling_model.c.

Usage: python3 scripts/training/doubling.py DATA-FOLDER build/training/doubling_rows | clang-format

DATA-FOLDER holds the reference recordings. The figures of a five-fold cross-validation, with whole
subjects left out, go to standard error. Needs numpy, sox, and ctg-fhr and ctg-synth on the PATH.
A build with -DCTG_TESTS=ON makes doubling_rows, which runs the library's own tracker.
"""
import argparse
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from doubling_cases import Case, Floats, all_cases

CUES, FOLDS = 8, 5
RATE, OTHER, TRACKED, TERMS = 0, 1, 2, slice(3, None)  # The columns of doubling_rows.
RIDGE = 0.5
DOUBLED_WEIGHT = 2  # A slow heart shown as a healthy one is the worse error.
TOLERANCE = 0.2  # A rate within this share of the record's own is taken for it.


def track(program: Path, case: Case, weights: Floats, mode: str = 'file') -> Floats:
    command = [str(program), case.source, str(case.rate_hz), mode, *map(str, weights)]
    rows = subprocess.run(command, input=case.samples.tobytes(), check=True, capture_output=True).stdout
    return np.frombuffer(rows).reshape(-1, CUES + 5)


def is_near(bpm: Floats, true_bpm: float) -> Floats:
    return np.where(np.abs(bpm / true_bpm - 1) < TOLERANCE, 1.0, 0.0)


def examples(program: Path, case: Case) -> Floats:
    """A row is its label (1 if doubled), its weight, and the terms of the model."""
    rows = track(program, case, np.zeros(CUES + 2))
    single, double = is_near(rows[:, TRACKED], case.bpm), is_near(rows[:, TRACKED], 2 * case.bpm)
    kept = (single + double > 0) & (rows[:, -2] > 0)
    weights = np.where(double, DOUBLED_WEIGHT, 1) * case.weight / len(rows)
    return np.column_stack([double, weights, rows[:, TERMS]])[kept]


def fit(rows: Floats) -> Floats:
    """Logistic regression by Newton's method, with a ridge on the standardised terms."""
    labels, weights, terms = rows[:, 0], rows[:, 1], rows[:, 2:]
    penalty = RIDGE * terms.var(axis=0)
    model = np.zeros(terms.shape[1])
    for _ in range(30):
        chance = (1 + np.tanh(terms @ model / 2)) / 2
        slope = terms.T @ (weights * (labels - chance)) - penalty * model
        model += np.linalg.solve((terms.T * (weights * chance * (1 - chance))) @ terms + np.diag(penalty), slope)
    return model


def outcomes(rows: Floats, true_bpm: float) -> Floats:
    """The shares of rows that are right, doubled, halved and undecided."""
    sure = np.isnan(rows[:, OTHER])
    shares = [np.mean(is_near(rows[:, RATE], times * true_bpm) * sure) for times in (1, 2, 0.5)]
    return np.array([*shares, np.mean(~sure)])


def cross_validate(program: Path, cases: list[Case], rows: list[Floats], mode: str) -> None:
    subjects = sorted({case.subject for case in cases})
    folds = [subjects.index(case.subject) % FOLDS for case in cases]
    models = [fit(np.vstack([r for r, f in zip(rows, folds) if f != fold])) for fold in range(FOLDS)]
    groups = defaultdict(list)
    for case, fold in zip(cases, folds):
        groups[case.group].append((outcomes(track(program, case, models[fold], mode), case.bpm), case))
    print(f'| {mode}: % of rows | cases | right | doubled | halved | undecided | worst case |', file=sys.stderr)
    for group, results in sorted(groups.items()):
        means = 100 * np.mean([shares for shares, _ in results], axis=0)
        shares, worst = max(results, key=lambda result: float(result[0][1] + result[0][2]))
        print(f'| {group} | {len(results)} |', *(f'{mean:.1f} |' for mean in means),
              f'{worst.subject} at {worst.bpm:.0f} bpm: {100 * (shares[1] + shares[2]):.0f} wrong |',
              file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument('data', type=Path)
    parser.add_argument('program', type=Path)
    parser.add_argument('--live', action='store_true', help='cross-validate a live analysis')
    arguments = parser.parse_args()
    cases = list(all_cases(arguments.data))
    rows = [examples(arguments.program, case) for case in cases]
    cross_validate(arguments.program, cases, rows, 'live' if arguments.live else 'file')
    weights = [f'{weight:.3f}F' for weight in fit(np.vstack(rows))]
    print('/* Written by scripts/training/doubling.py, from the recordings that ctg-accuracy(7) lists. */')
    print('#include "sources/tracker/doubling.h"\n')
    print('const ctg_doubling_model ctg_trained_doubling = {')
    print(f'.cue_weights = {{{", ".join(weights[:CUES])}}}, .bias = {weights[-2]}, .rate_weight = {weights[-1]},}};')


if __name__ == '__main__':
    main()
