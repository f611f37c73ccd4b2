"""Trains the network that finds premature beats, and prints lib/rhythm/weights.c.

Usage: OPENBLAS_NUM_THREADS=1 python3 scripts/training/rhythm.py [--validate] FOLDER

FOLDER holds NAME.beats.csv (time_s) and NAME.events.csv (kind,start_s,end_s) for each record, at a
fetal rate. --validate prints instead each record's result with that record left out of training.
Needs numpy; pass the output through clang-format. `features` follows lib/rhythm/network.c, and
`splits` and `decide` follow lib/rhythm/verdict.c.
"""
import argparse
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rhythm_simulation import Chance, Flags, Floats, simulate

Singles = NDArray[np.float32]
Network = list[Singles]  # Weights and biases, layer by layer.

PAST, NEAR, SHOWN = 96, 16, 6
HIDDEN = (32, 16)
FAST_S, RUN_SHARE, MAX_RUN_S = 60 / 160, .8, 30
SIMULATIONS, SIMULATED_BEATS = 1500, 300
REAL_WEIGHT = 20  # How many times a real beat counts against a simulated one.


def quantile(rows: Floats, share: float) -> Floats:
    """Of each row, without its NaNs."""
    ordered = np.sort(rows, axis=1)
    position = np.maximum(np.sum(~np.isnan(rows), axis=1) - 1, 0) * share
    row = np.arange(len(rows))
    low, high = ordered[row, position.astype(int)], ordered[row, np.ceil(position).astype(int)]
    return np.asarray(low + (high - low) * (position % 1))


@dataclass
class Series:
    intervals: Floats
    premature: Flags
    candidates: Flags
    splitting: Flags  # The beat may be a detector's fault, and is never called premature.
    inputs: Singles  # A row for each candidate.
    before_s: Floats  # Likewise: the usual interval before it.


def features(window: Floats) -> tuple[Singles, Floats]:
    """Each row of `window` has PAST intervals, the beat's own, and NEAR more."""
    x, pairs = np.log(window), np.log((window[:, 1:] + window[:, :-1]) / 2)
    own, near = x[:, PAST], x[:, PAST - NEAR:]
    usual = quantile(pairs[:, PAST - NEAR:], .5)
    before = quantile(pairs[:, PAST - NEAR:PAST - 1], .5)
    steps = np.abs(np.diff(x))
    steady = np.where(steps < .06, x[:, 1:], np.nan)
    levels = [before, quantile(pairs[:, PAST + 1:], .5), quantile(pairs[:, :PAST - 1], .5),
              quantile(steady, .5), quantile(steady[:, PAST - NEAR:], .5)]
    calm = quantile(steps, .3) + .004
    spreads = [quantile(np.abs(near[:, lag:] - near[:, :-lag]), .5) for lag in (1, 2, 3)]
    spreads += [quantile(steps, .7), quantile(steps, .95), calm]
    # One focus keeps one coupling interval, so a beat is compared with the plainly early ones.
    early = np.where(np.diff(x) > .25, x[:, :-1], np.nan)
    early[:, PAST] = np.nan
    levels.append(quantile(early, .5))
    spreads.append(np.nan_to_num(np.fmin.reduce(np.abs(early - own[:, None]), axis=1), nan=1))
    columns = [np.arcsinh(8 * (x[:, PAST + k] - usual)) for k in range(-SHOWN, SHOWN + 1)]
    columns += [np.arcsinh(8 * (own - level)) for level in levels]
    columns += [np.arcsinh((x[:, PAST + k] - x[:, PAST + k - 1]) / calm / 2) / 2 for k in range(-1, 3)]
    columns += [np.arcsinh((x[:, PAST + k] - usual) / calm / 2) / 2 for k in range(2)]
    columns += [np.log(spread + .004) + 3 for spread in spreads]
    return np.nan_to_num(np.stack(columns, 1)).astype(np.float32), np.exp(before)


def splits(window: Floats) -> Flags:
    before, first, second, after = window[:, PAST - 1:PAST + 3].T
    usual = quantile((window[:, PAST - NEAR:PAST - 1] + window[:, PAST - NEAR + 1:PAST]) / 2, .5)
    mismatch, joined = np.abs(np.log(before / after)), first + second
    alike = np.maximum(mismatch, np.abs(np.log(joined / usual))) < np.log(1.2)
    return np.asarray(alike & (np.abs(2 * joined / (before + after) - 1) < .05 + mismatch))


def prepare(intervals: Floats, premature: Flags) -> Series:
    window = sliding_window_view(np.pad(intervals, (PAST, NEAR), constant_values=np.nan), PAST + 1 + NEAR)
    later = np.fmax.reduce(window[:, PAST + 1:PAST + 4], axis=1)
    earlier = np.fmax.reduce(window[:, PAST - 2:PAST], axis=1)
    candidates = (later > 1.05 * intervals) | ((earlier > 1.1 * intervals) & (intervals < FAST_S))
    candidates &= ~np.isnan(window[:, PAST - 1] + window[:, PAST + 1])
    return Series(intervals, premature, candidates, splits(window), *features(window[candidates]))


def activations(network: Network, inputs: Singles) -> list[Singles]:
    layers = [inputs]
    for weights, biases in zip(network[0:-2:2], network[1:-2:2]):
        layers.append(np.maximum(layers[-1] @ weights + biases, 0))
    return layers + [1 / (1 + np.exp(-np.clip(layers[-1] @ network[-2] + network[-1], -30, 30)))]


def train(start: Network, series: list[Series], steps: int, pace: float, chance: Chance) -> Network:
    """AdamW on the cross-entropy, at a pace that falls to nothing."""
    inputs = np.concatenate([s.inputs for s in series])
    truth = np.concatenate([s.premature[s.candidates] for s in series])[:, None].astype(np.float32)
    network = [part.copy() for part in start]
    means, squares = ([np.zeros_like(part) for part in start] for _ in range(2))
    for step in range(steps):
        batch = chance.integers(len(inputs), size=128)
        layers = activations(network, inputs[batch])
        error = (layers[-1] - truth[batch]) / len(batch)
        slopes: Network = []
        for depth in reversed(range(len(network) // 2)):
            slopes = [layers[depth].T @ error, error.sum(0)] + slopes
            if depth > 0:
                error = error @ network[2 * depth].T * (layers[depth] > 0)
        rate = pace * (1 - step / steps) * min(1, (step + 1) / 100)
        for part, slope, mean, square in zip(network, slopes, means, squares):
            mean += .1 * (slope - mean)
            square += .01 * (slope * slope - square)
            part -= rate * (mean / (np.sqrt(square) + 1e-7) + .03 * part)
    return network


def untrained(input_count: int, chance: Chance) -> Network:
    sizes = (input_count, *HIDDEN, 1)
    return [part.astype(np.float32) for a, b in zip(sizes, sizes[1:])
            for part in (chance.normal(0, a ** -.5, (a, b)), np.zeros(b))]


def decide(network: Network, series: Series) -> Flags:
    """The network's verdicts, carried on through runs that are too long for it to see."""
    found, before_s = np.zeros(len(series.intervals), bool), np.zeros(len(series.intervals))
    found[series.candidates] = activations(network, series.inputs)[-1][:, 0] >= .5
    before_s[series.candidates] = series.before_s
    limit_s = run_s = 0.
    for i, interval in enumerate(series.intervals):
        if series.splitting[i] or series.splitting[i - 1]:
            found[i] = False
        elif run_s > 0:
            found[i] |= interval < limit_s and run_s < MAX_RUN_S
        elif series.candidates[i]:
            limit_s = min(RUN_SHARE * before_s[i], FAST_S)
            found[i] |= max(series.intervals[i:i + 2]) < min(limit_s, RUN_SHARE * series.intervals[i - 1])
        run_s = run_s + interval if found[i] else 0
    return found


def tally(network: Network, series: Series) -> Floats:
    found, truth = decide(network, series), series.premature
    return np.array([np.sum(found & truth), np.sum(found & ~truth), np.sum(~found & truth)], float)


def show(name: str, counts: Floats) -> None:
    hits, false, missed = counts
    print(f'{name:24} {hits:6.0f} found {false:5.0f} false {missed:5.0f} missed',
          f' F1 {2 * hits / max(2 * hits + false + missed, 1):.4f}', flush=True)


def read_record(path: Path) -> Series:
    times = np.loadtxt(path, skiprows=1)
    rows = path.with_name(path.name.replace('.beats.', '.events.')).read_text().splitlines()[1:]
    return prepare(np.diff(times), np.isin(times, [float(row.split(',')[1]) for row in rows])[1:])


def print_weights(network: Network) -> None:
    print('/* Written by scripts/training/rhythm.py, from simulations and from the beat labels of the',
          ' * MIT-BIH Arrhythmia Database (Moody and Mark 2001; PhysioNet). */',
          '#include "rhythm/weights.h"\n\nconst ctg_rhythm_weights ctg_trained_rhythm = {', sep='\n')
    for part in network:
        print('{' + ', '.join(f'{value:.4f}F' for value in part.ravel()) + '},')
    print('};')


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('folder', type=Path)
    parser.add_argument('--validate', action='store_true')
    arguments = parser.parse_args()
    records = {path.name: read_record(path) for path in sorted(arguments.folder.glob('*.beats.csv'))}
    if not records:
        parser.error(f'{arguments.folder} holds no NAME.beats.csv')
    chance = np.random.default_rng(1)
    simulated = [prepare(*simulate(chance, SIMULATED_BEATS)) for _ in range(SIMULATIONS)]
    general = train(untrained(simulated[0].inputs.shape[1], chance), simulated, 16000, .006, chance)

    def adapted(left_out: str = '') -> Network:
        real = [series for name, series in records.items() if name != left_out]
        return train(general, simulated + real * REAL_WEIGHT, 1500, .002, np.random.default_rng(2))

    if not arguments.validate:
        print_weights(adapted())
        return
    show('simulations alone', np.sum([tally(general, series) for series in records.values()], 0))
    counts = {name: tally(adapted(name), series) for name, series in records.items()}
    for name, count in counts.items():
        show(name, count)
    show('each left out', np.sum(list(counts.values()), 0))


if __name__ == '__main__':
    main()
