"""Fits the score of abdominal ECG candidates, and prints lib/ecg/candidate_weights.c.

Usage: OPENBLAS_NUM_THREADS=1 python3 scripts/training/abdominal.py [--validate] BUILD FOLDER

BUILD is a build of this tree, and FOLDER holds the reference recordings, as for scripts/evaluate.
--validate prints instead the results with each subject left out of the fit. --cache FILE keeps the
candidates, which take some minutes to find. Needs numpy; pass the output through
clang-format. The features come from the library itself.
"""
import argparse
import ctypes
import pickle
import subprocess
import zlib
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from abdominal_cases import Case, Floats, adults, pregnancies, subjects, variants

Flags = NDArray[np.bool_]
Weights = tuple[Floats, Floats]  # Of the sequence's features, and of a beat's.
Searched = tuple[Case, list[bytes]]

TOLERANCE_S = .05
HEART, NO_HEART = .7, .4  # Shares of true beats; a sequence between the two teaches neither.
FULL_CASES = 100  # A subject with more cases counts as their square root.
RIDGE, PRIOR_ODDS, FALSE_WEIGHT = 1., 3., 1.5  # Set by the results of --validate.


@dataclass
class Candidate:
    features: Floats
    beat_features: Floats
    true: Flags
    bpm: float
    is_of_subset: bool
    times_s: Floats
    parts: list[int] = field(default_factory=list)  # Those whose probability it inherits.


@dataclass
class Example:
    case: Case
    subject: str
    candidates: list[Candidate]

    def __post_init__(self) -> None:
        for whole in self.candidates:
            whole.parts = [i for i, part in enumerate(self.candidates) if part is whole or (
                len(whole.true) < 2 * len(part.true)
                and abs(whole.bpm - part.bpm) < .1 * part.bpm
                and near(part.times_s, whole.times_s).mean() > .9)]


class Library:
    def __init__(self, build: Path) -> None:
        subprocess.run(['cmake', '--build', build, '--target', 'abdominal_candidates',
                        'ctg-convert'], check=True, stdout=subprocess.DEVNULL)
        self.calls = ctypes.CDLL(str(build.resolve() / 'lib/abdominal_candidates.so'))
        self.calls.rate_bpm.restype = ctypes.c_double

    def size(self, name: str) -> int:
        return ctypes.c_int.in_dll(self.calls, name).value

    def search(self, case: Case) -> Searched:
        found = np.zeros((64, self.size('candidate_bytes')), np.uint8)
        samples = np.ascontiguousarray(case.leads, np.float32)
        count = self.calls.search(samples.ctypes, *samples.shape, found.ctypes, len(found))
        if count < 0:
            raise MemoryError
        return (replace(case, leads=case.leads[:, :0].copy()),
                [zlib.compress(row.tobytes(), 1) for row in found[:count]])

    def describe(self, case: Case, packed: bytes) -> Candidate | None:
        """None if it is too short, or follows a fetus off its QRS, or an erased one."""
        features = np.zeros(self.size('sequence_features'), np.float32)
        times_s = np.zeros(self.size('most_beats'))
        of_beats = np.zeros((len(times_s), self.size('beat_features')), np.float32)
        found = zlib.decompress(packed)
        count = self.calls.describe(found, features.ctypes, times_s.ctypes, of_beats.ctypes)
        if count < 4:
            return None
        true = near(times_s[:count], case.beats_s)
        if true.mean() < NO_HEART and any(follows(times_s[:count], beats_s)
                                          for beats_s in (case.beats_s, case.erased_s)):
            return None
        return Candidate(features.astype(float), of_beats[:count].astype(float), true,
                         self.calls.rate_bpm(found), bool(self.calls.is_of_subset(found)),
                         times_s[:count].copy())


def near(times_s: Floats, reference_s: Floats) -> Flags:
    return np.asarray((np.abs(times_s[:, None] - reference_s) <= TOLERANCE_S).any(1))


def follows(times_s: Floats, reference_s: Floats) -> bool:
    """Whether many of the beats keep one short distance from the reference's."""
    offsets_s = (times_s[:, None] - reference_s).ravel()
    counts = np.histogram(offsets_s, np.arange(-.2, .201, .01))[0]
    return bool(np.convolve(counts, np.ones(3)).max() > 2 + NO_HEART * len(times_s))


def logistic(odds: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-np.clip(odds, -50, 50))))


def regress(x: Floats, y: Floats, counts: Floats) -> Floats:
    """Logistic regression by Newton's method. No weight but the constant's may be negative.

    Few records show some of the faults, such as an adult's ectopic beats. So each weight is drawn
    towards a prior, under which its feature's whole range is worth PRIOR_ODDS.
    """
    is_signed = np.arange(x.shape[1]) > 0
    ranges = np.ptp(x, axis=0) + ~is_signed
    x, weights = x / ranges, np.zeros(x.shape[1])
    for _ in range(20):
        p = logistic(x @ weights)
        slope = x.T @ (counts * (y - p)) - RIDGE * (weights - PRIOR_ODDS) * is_signed
        free = ~is_signed | (weights > 0) | (slope > 0)
        curvature = (x.T * (counts * p * (1 - p))) @ x + RIDGE * np.eye(len(weights))
        step = np.linalg.solve(curvature[free][:, free], slope[free])
        weights[free] += step / max(1, np.abs(step).max() / 3)
        weights[is_signed] = np.maximum(weights[is_signed], 0)
    return np.asarray(weights / ranges)


def fit(examples: list[Example]) -> Weights:
    """A case's hearts count as one in all. Each other sequence is a further chance to go wrong."""
    rows, hearts = [], []
    cases = Counter(example.subject for example in examples)
    for example in examples:
        weight = min(1, (FULL_CASES / cases[example.subject]) ** .5)
        true = [c for c in example.candidates if c.true.mean() >= HEART]
        false = [c for c in example.candidates if c.true.mean() < NO_HEART]
        rows += [[*c.features, 1, weight / len(true)] for c in true]
        rows += [[*c.features, 0, weight * FALSE_WEIGHT / len(false) ** .5] for c in false]
        partly = [c for c in example.candidates if c.true.mean() >= NO_HEART]
        hearts += partly[:1] + partly[1:][-1:]
    table = np.array(rows)
    beats = np.concatenate([c.true for c in hearts]).astype(float)
    return (regress(table[:, :-2], table[:, -2], table[:, -1]),
            regress(np.concatenate([c.beat_features for c in hearts]), beats, np.ones(len(beats))))


def choose(example: Example, weights: Weights) -> tuple[Floats, Flags]:
    """The quality and truth of the beats that are given, as lib/ecg/fetal_qrs.c chooses them."""
    most, quality, true = 0., np.zeros(0), np.zeros(0, bool)
    odds = np.array([c.features @ weights[0] for c in example.candidates])
    for candidate in example.candidates:
        own = logistic(candidate.beat_features @ weights[1]) * logistic(odds[candidate.parts].max())
        gain = np.maximum(2 * own - 1, 0).sum() / max(candidate.bpm, 100)
        gain *= .95 if candidate.is_of_subset else 1
        if gain > most:
            most, quality, true = gain, own, candidate.true
    return quality[quality >= .5], true[quality >= .5]


def validate(examples: list[Example]) -> list[tuple[Floats, Flags]]:
    names = sorted({example.subject for example in examples})
    weights = {name: fit([e for e in examples if e.subject != name]) for name in names}
    given = [choose(example, weights[example.subject]) for example in examples]
    print(f'{len(names)} subjects\n')
    print('| cases | count | mean F1 | with a false heart |\n|---|---|---|---|')
    for kind in dict.fromkeys(example.case.kind for example in examples):
        pairs = [(len(e.case.beats_s), true) for e, (_, true) in zip(examples, given)
                 if e.case.kind == kind]
        scores = [2 * true.sum() / (count + len(true)) for count, true in pairs if count]
        false = sum(len(true) > 0 and true.mean() < NO_HEART for _, true in pairs)
        mean = f'{np.mean(scores):.3f}' if scores else ''
        print(f'| {kind} | {len(pairs)} | {mean} | {false} |')
    quality = np.concatenate([pair[0] for pair in given])
    true = np.concatenate([pair[1] for pair in given])
    print('\n| quality | beats | right |\n|---|---|---|')
    for low, high in (.5, .7), (.7, .9), (.9, .99), (.99, np.inf):
        inside = (quality >= low) & (quality < high)
        print(f'| {low} to {min(high, 1)} | {inside.sum()} | {true[inside].mean():.1%} |')
    return given


def print_weights(weights: Weights) -> None:
    print('/* Written by scripts/training/abdominal.py, from the PhysioNet/CinC Challenge 2013,',
          ' * the Abdominal and Direct Fetal ECG, Non-Invasive Fetal ECG and MIT-BIH Arrhythmia',
          ' * Databases (PhysioNet), and OSET. */\n#include "ecg/candidate_score.h"', sep='\n')
    for name, values in zip(('sequence', 'beat'), weights):
        listed = ', '.join(f'{value:.3f}f' for value in values)
        print(f'\nconst float ctg_{name}_weights[] = {{{listed}}};')


def load(build: Path, folder: Path, cache: Path | None) -> list[Example]:
    library = Library(build)
    if cache and cache.exists():
        subject, searched = pickle.loads(cache.read_bytes())
    else:
        records = pregnancies(build / 'bin', folder)
        subject = subjects(records)
        cases = variants(records, adults(build / 'bin', folder), folder)
        searched = [library.search(case) for case in cases]
        if cache:
            cache.write_bytes(pickle.dumps((subject, searched)))
    return [Example(case, subject.get(case.record, case.record),
                    [c for packed in found if (c := library.describe(case, packed))])
            for case, found in searched]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('build', type=Path)
    parser.add_argument('folder', type=Path)
    parser.add_argument('--validate', action='store_true')
    parser.add_argument('--cache', type=Path)
    arguments = parser.parse_args()
    if not any(arguments.folder.glob('abdominal/*.hea')):
        parser.error(f'{arguments.folder} holds no abdominal/NAME.hea')
    examples = load(arguments.build, arguments.folder, arguments.cache)
    if arguments.validate:
        validate(examples)
    else:
        print_weights(fit(examples))


if __name__ == '__main__':
    main()
