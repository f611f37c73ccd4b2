"""Fits the score of abdominal ECG candidates, and prints lib/sources/abdominal/candidate_weights.c.

Usage: OPENBLAS_NUM_THREADS=1 python3 scripts/training/abdominal.py [--validate] BUILD FOLDER

BUILD is a build with -DCTG_TESTS=ON, whose library finds the candidates and their features. FOLDER
holds the reference recordings, as for scripts/evaluate. --validate prints instead the results with
each subject left out of the fit. --cache FILE keeps the candidates, which take some minutes to
find. Needs numpy; pass the output through clang-format.
"""
import argparse
import json
import pickle
import subprocess
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from abdominal_cases import Case, Floats, adults, pregnancies, subjects, variants

Flags = NDArray[np.bool_]
Weights = tuple[Floats, Floats]  # Of the sequence's features, and of a beat's.
Searched = tuple[Case, bytes]

MOTHER_COVERAGE = -2  # Its place among the features of a sequence.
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


def run(build: Path, data: bytes, *arguments: int) -> bytes:
    command = [str(build / 'training/abdominal_candidates'), *map(str, arguments)]
    return subprocess.run(command, input=data, check=True, capture_output=True).stdout


def search(build: Path, case: Case) -> Searched:
    found = run(build, case.leads.astype(np.float32).tobytes(), *case.leads.shape)
    return replace(case, leads=case.leads[:, :0].copy()), zlib.compress(found, 1)


def describe(build: Path, case: Case, found: bytes) -> Iterator[Candidate]:
    """All but those that are too short, or follow a fetus off its QRS, or an erased one."""
    for line in run(build, zlib.decompress(found)).splitlines():
        is_of_subset, bpm, features, beats = json.loads(line)
        if len(beats) < 4:
            continue
        table = np.array(beats)
        times_s = table[:, 0]
        true = near(times_s, case.beats_s)
        if true.mean() >= NO_HEART or not (follows(times_s, case.beats_s)
                                           or follows(times_s, case.erased_s)):
            yield Candidate(np.array(features), table[:, 1:], true, bpm, is_of_subset, times_s)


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
    """The quality and truth of the beats that are given, as lib/sources/abdominal/fetal_qrs.c chooses them."""
    most, quality, true = 0., np.zeros(0), np.zeros(0, bool)
    odds = np.array([c.features @ weights[0] for c in example.candidates])
    for candidate in example.candidates:
        own = logistic(candidate.beat_features @ weights[1]) * logistic(odds[candidate.parts].max())
        gain = np.maximum(2 * own - 1, 0).sum() / max(candidate.bpm, 100)
        gain *= (.95 if candidate.is_of_subset else 1) * (1 + candidate.features[MOTHER_COVERAGE])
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
          ' * Databases (PhysioNet), and OSET. */\n#include "sources/abdominal/candidate_score.h"', sep='\n')
    for name, values in zip(('sequence', 'beat'), weights):
        listed = ', '.join(f'{value:.3f}f' for value in values)
        print(f'\nconst float ctg_{name}_weights[] = {{{listed}}};')


def load(build: Path, folder: Path, cache: Path | None) -> list[Example]:
    if cache and cache.exists():
        subject, searched = pickle.loads(cache.read_bytes())
    else:
        records = pregnancies(build / 'bin', folder)
        subject = subjects(records)
        cases = variants(records, adults(build / 'bin', folder), folder)
        searched = [search(build, case) for case in cases]
        if cache:
            cache.write_bytes(pickle.dumps((subject, searched)))
    return [Example(case, subject.get(case.record, case.record),
                    list(describe(build, case, found)))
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
