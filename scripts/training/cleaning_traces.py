"""Labelled traces for cleaning.py: read from the FHRMA sets, varied, or simulated."""

import csv
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Values = NDArray[np.float64]
Flags = NDArray[np.bool_]
ROWS_A_SECOND = 4
ROWS_A_MINUTE = 60 * ROWS_A_SECOND
DRIFT, RIPPLE = 0.06, 0.3  # The most by which varied() changes the level and the texture.


@dataclass(frozen=True)
class Trace:
    """Missing values are NaN. A row that is neither true nor false has no label."""

    bpm: Values
    mother_bpm: Values | None
    toco: Values | None
    true: Flags
    false: Flags
    decelerations: list[slice] = field(default_factory=list)


def read_words(path: Path, columns: int) -> Values:
    words = np.fromfile(path, "<u2", offset=4)
    return words[: len(words) // columns * columns].reshape(-1, columns).T.astype(np.float64)


def as_bpm(quarters: Values) -> Values:
    return np.where(quarters > 0, quarters / 4, np.nan)


def read_spans(path: Path, kind: str) -> list[slice]:
    with path.with_suffix(".events.csv").open() as file:
        return [
            slice(*(round(float(row[edge]) * ROWS_A_SECOND) for edge in ("start_s", "end_s")))
            for row in csv.DictReader(file)
            if row["kind"] == kind
        ]


def within(spans: list[slice], bpm: Values) -> Flags:
    flags = np.zeros(len(bpm), np.bool_)
    for span in spans:
        flags[span] = True
    flags[np.isnan(bpm)] = False
    return flags


def read_false_signal(path: Path) -> Trace:
    first, _, mother, last = read_words(path, 4)
    bpm = as_bpm(first)
    true, false = (within(read_spans(path, kind), bpm) for kind in ("fhr_true", "fhr_false"))
    return Trace(bpm, as_bpm(mother), last % 256 / 2, true, false)


def read_morphology(path: Path) -> Trace:
    """What experts marked as an acceleration or deceleration is taken to be the fetus."""
    first, second, last = read_words(path, 3)
    bpm = as_bpm(np.where(first > 0, first, second))
    decelerations = read_spans(path, "deceleration")
    true = within(decelerations + read_spans(path, "acceleration"), bpm)
    return Trace(bpm, None, last % 256 / 2, true, np.zeros_like(true), decelerations)


def wander(count: int, rng: Generator, step_s: float) -> Values:
    knots = np.arange(0, count + 1, step_s * ROWS_A_SECOND)
    return np.interp(np.arange(count), knots, rng.normal(size=len(knots)))


def ripple(bpm: Values) -> Values:
    """What the rate does within a few seconds, less its jumps."""
    changes = np.diff(bpm, prepend=np.nan)
    level = np.cumsum(np.where(abs(changes) < 12, changes, 0))
    return np.array(level - np.convolve(np.pad(level, 8, "edge"), np.ones(17) / 17, "valid"))


def held_as(original: Values, changed: Values) -> Values:
    """Repeats a value wherever the original does, as a monitor does until the next beat."""
    fresh = np.diff(original, prepend=np.nan) != 0
    return np.array(changed[np.maximum.accumulate(np.arange(len(changed)) * fresh)])


def varied(trace: Trace, rng: Generator) -> Trace:
    """The trace as other hearts and another monitor might have given it."""
    drift = wander(len(trace.bpm), rng, rng.uniform(60, 300)) * rng.uniform(0, DRIFT)
    scale = rng.uniform(0.88, 1.12) + drift
    bpm = trace.bpm * scale + ripple(trace.bpm) * rng.uniform(-RIPPLE, RIPPLE)
    bpm = held_as(trace.bpm, np.round(bpm * 4) / 4)
    mother_bpm = None if trace.mother_bpm is None else trace.mother_bpm * scale
    if mother_bpm is not None and rng.random() < 0.5:
        for start in rng.integers(len(bpm), size=1 + len(bpm) // (15 * ROWS_A_MINUTE)):
            mother_bpm[start : start + rng.integers(10 * ROWS_A_MINUTE)] = np.nan
    if rng.random() < 0.1:
        bpm = np.round(bpm)
    if rng.random() < 0.1:
        held = rng.choice([2, 4, 8])
        bpm = np.repeat(bpm[::held], held)[: len(bpm)]
    toco = None if trace.toco is None else trace.toco * rng.uniform(0.6, 1.6)
    return replace(
        trace,
        bpm=bpm,
        mother_bpm=mother_bpm if rng.random() < 0.75 else None,
        toco=toco if rng.random() < 0.85 else None,
    )


def episode(count: int, rng: Generator, ramp_s: float) -> Values:
    """Goes from 0 to 1 for some minutes, and back if the trace lasts."""
    start = rng.integers(count)
    rows = np.arange(count) - start
    length = rng.uniform(1, 15) * ROWS_A_MINUTE
    return np.clip(np.minimum(rows, length - rows) / (ramp_s * ROWS_A_SECOND), 0, 1)


def with_abnormal_rate(trace: Trace, rng: Generator) -> Trace:
    """The true rows alone, made slow or fast: the sets hold too few sick fetuses to learn from."""
    bpm = np.where(trace.true, trace.bpm, np.nan)
    usual_bpm = np.median(bpm[trace.true])
    slow = rng.random() < 0.8
    # An arrhythmia starts within a beat, and is steady. Other changes take seconds.
    sudden = rng.random() < (0.1 if slow else 0.5)
    level_bpm = rng.uniform(55, 85 if sudden else 120) if slow else rng.uniform(170, 235)
    abnormal = level_bpm + (bpm - usual_bpm) * rng.uniform(0.1, 0.4 if sudden else 1)
    if slow and not sudden:
        abnormal += ripple(bpm) * rng.uniform(0, 2)
    ramp_s = 0.25 if sudden else rng.uniform(4, 90)
    share = episode(len(bpm), rng, ramp_s) if rng.random() < 0.8 else np.ones(len(bpm))
    return replace(
        trace,
        bpm=held_as(bpm, bpm + share * (abnormal - bpm)),
        mother_bpm=None if slow and rng.random() < 0.7 else trace.mother_bpm,
        false=np.zeros_like(trace.false),
    )


def fault(trace: Trace, start: int, rng: Generator) -> Values:
    """What a monitor might give from row `start`, in place of the true rate."""
    kind = rng.choice(["spike", "half", "double", "mother", "twice mother"])
    longest_s = {"spike": 3, "mother": 120}.get(kind, 25)
    span = slice(start, start + 1 + int(rng.random() ** 2 * longest_s * ROWS_A_SECOND))
    bpm = trace.bpm[span]
    if kind == "spike":
        return bpm + int(rng.choice([-1, 1])) * rng.uniform(30, 90)
    if kind in ("half", "double"):
        return bpm * (0.5 if kind == "half" else 2)
    if trace.mother_bpm is None:
        mother_bpm = np.full(len(bpm), rng.uniform(70, 110))
    else:
        mother_bpm = trace.mother_bpm[span]
    heard_bpm: Values = mother_bpm + wander(len(bpm), rng, rng.uniform(0.5, 2)) * rng.uniform(1, 4)
    return heard_bpm * (1 if kind == "mother" else 2)


def with_faults(trace: Trace, rng: Generator) -> Trace:
    """Adds brief and plain false signal, which the experts seldom troubled to mark."""
    bpm, true, false = trace.bpm.copy(), trace.true.copy(), trace.false.copy()
    for start in rng.integers(len(bpm), size=len(bpm) // (4 * ROWS_A_MINUTE)):
        wrong = np.round(fault(trace, start, rng) * 4) / 4
        span, gap = slice(start, start + len(wrong)), rng.choice([0, rng.integers(16)])
        around = slice(max(start - gap - 4, 0), span.stop + gap + 4)
        if true[around].mean() > 0.9 and np.mean(abs(wrong - bpm[span]) > 25) > 0.9:
            bpm[max(start - gap, 0) : span.stop + gap] = np.nan
            bpm[span], true[span], false[span] = wrong, False, True
    return replace(trace, bpm=bpm, true=true, false=false)


def simulated(rng: Generator) -> Trace:
    """A true rate of any texture, so that an unfamiliar monitor is not taken for a false signal."""
    count = int(rng.uniform(2, 25) * ROWS_A_MINUTE)
    time_s = np.arange(count) / ROWS_A_SECOND
    bpm = np.full(count, rng.uniform(105, 170))
    for step_s, most_bpm in (0.25, 3), (1, 4), (5, 8), (30, 8):
        bpm += wander(count, rng, step_s) * most_bpm * rng.random() * (rng.random() < 0.6)
    if rng.random() < 0.3:
        bpm += rng.uniform(2, 18) * np.sin(time_s * 2 * np.pi / rng.uniform(8, 60))
    toco = np.full(count, 10.0)
    depth_bpm = rng.uniform(-30, 75)
    for peak_s in np.arange(rng.uniform(0, 200), time_s[-1], rng.uniform(120, 400)):
        toco += 50 * np.exp(-(((time_s - peak_s) / 25) ** 2))
        phase = (time_s - peak_s - rng.uniform(-20, 40)) / rng.uniform(10, 50)
        bpm -= depth_bpm * np.clip((1 - abs(phase)) * rng.uniform(1, 5), 0, 1)
    for start in rng.integers(count, size=rng.choice([0, 0, 2, 10])):
        bpm[start : start + rng.integers(30 * ROWS_A_SECOND)] = np.nan
    mother_bpm = rng.uniform(60, 100) + wander(count, rng, 10) * rng.uniform(0, 4)
    return Trace(
        bpm,
        mother_bpm if rng.random() < 0.4 else None,
        toco if rng.random() < 0.6 else None,
        ~np.isnan(bpm),
        np.zeros(count, np.bool_),
    )
