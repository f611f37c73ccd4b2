"""Fits the grade to obstetricians' votes, and prints lib/analysis/morphology/grade_model.h.

Usage: python3 scripts/training/grade.py BUILD-FOLDER COHORT-FOLDER | clang-format

The cohort holds NAME.hea and grades.csv (record,stage,start_s,end_s,normal,suspicious,pathological,majority).
The model is fitted to the first stage of labour. Its agreement with the majority, with each record left out
of training, goes to standard error. Needs numpy, cc and pkg-config. The terms come from the built library.
"""
import argparse
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

HERE = Path(__file__).resolve().parent
LIB = HERE.parents[1] / 'lib'
GRADES = ('normal', 'suspicious', 'pathological')
CUTS = (0.6, 1.2)  # Below 1.5, as a majority seldom has all the votes, and a fit shrinks towards the mean.
LEAST_VOTES = 3
NOT_ASSESSABLE, NO_MAJORITY = -1, -2


def find_terms(build: Path, cohort: Path, windows: list[dict[str, str]]) -> Floats:
    """A row a window: 1 if it has enough signal, which also carries the bias, and then the terms."""
    libraries = subprocess.check_output(['pkg-config', '--libs', 'gsl', 'fftw3', 'zlib', 'libcjson'], text=True).split()
    lines = ''.join(f'{window["start_s"]} {window["end_s"]} {cohort / window["record"]}.hea\n' for window in windows)
    with tempfile.TemporaryDirectory() as scratch:
        program = f'{scratch}/grade_terms'
        subprocess.run(['cc', f'-I{LIB}', f'-I{LIB}/include', HERE / 'grade_terms.c', build / 'lib/libctg.a',
                        '-lfftw3_threads', *libraries, '-lm', '-ldl', '-pthread', '-o', program], check=True)
        return np.loadtxt(subprocess.check_output([program], input=lines, text=True).splitlines())


def fit(design: Floats, votes: Floats) -> Floats:
    """Least squares, dropping any term whose weight is negative, so that no abnormality lowers the score."""
    used = np.ones(design.shape[1], bool)
    while True:
        weights = np.zeros(len(used))
        weights[used] = np.linalg.lstsq(design[:, used], votes, rcond=None)[0]
        effects = weights * design.std(axis=0)
        if effects[1:].min() >= 0:
            return weights
        used[1 + np.argmin(effects[1:])] = False


def report(title: str, design: Floats, scores: Floats, votes: Floats, majority: Integers) -> None:
    scores = np.clip(scores, 0, 2).round(2)
    has_signal, decided = design[:, 0] > 0, majority != NO_MAJORITY
    ours, theirs = np.where(has_signal, np.digitize(scores, CUTS), NOT_ASSESSABLE)[decided], majority[decided]
    chance = sum(np.mean(ours == grade) * np.mean(theirs == grade) for grade in range(len(GRADES)))
    kappa = (np.mean(ours == theirs) - chance) / (1 - chance)
    print(f'{title}: kappa {kappa:.3f} in {len(ours)}; called pathological: '
          f'{np.sum(ours[theirs == 2] == 2)} of {np.sum(theirs == 2)} pathological, '
          f'{np.sum(ours[theirs == 0] == 2)} of {np.sum(theirs == 0)} normal; '
          f'RMS error of the score {np.sqrt(np.mean((scores - votes)[has_signal] ** 2)):.3f}', file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('build', type=Path)
    parser.add_argument('cohort', type=Path)
    arguments = parser.parse_args()
    windows = [window for window in csv.DictReader((arguments.cohort / 'grades.csv').read_text().splitlines())
               if window['majority'] in GRADES or sum(int(window[grade]) for grade in GRADES) >= LEAST_VOTES]
    counts = np.array([[int(window[grade]) for grade in GRADES] for window in windows])
    votes = counts @ np.arange(len(GRADES)) / counts.sum(axis=1)
    majority = np.array([GRADES.index(w['majority']) if w['majority'] in GRADES else NO_MAJORITY for w in windows])
    records, is_first = np.array([w['record'] for w in windows]), np.array([w['stage'] == '1' for w in windows])
    design = find_terms(arguments.build, arguments.cohort, windows)
    trains = is_first & (design[:, 0] > 0)

    scores = np.zeros(len(windows))
    for record in np.unique(records):
        others = trains & (records != record)
        scores[records == record] = design[records == record] @ fit(design[others], votes[others])
    for title, part in (('first stage, records left out', is_first), ('second stage, records left out', ~is_first)):
        report(title, design[part], scores[part], votes[part], majority[part])

    bias, *weights = (f'{weight:.4g}' for weight in fit(design[trains], votes[trains]))
    print('/* Written by scripts/training/grade.py. The weights are in the order of the terms in grade.c. */\n'
          '#ifndef CTG_MORPHOLOGY_GRADE_MODEL_H\n#define CTG_MORPHOLOGY_GRADE_MODEL_H\n\n'
          '#include "analysis/morphology/additive_model.h"\n\n'
          f'static const ctg_grade_model CTG_GRADE_MODEL = {{{bias}, {{{", ".join(weights)}}}, {CUTS[0]}, {CUTS[1]}}};'
          '\n\n#endif')


if __name__ == '__main__':
    main()
