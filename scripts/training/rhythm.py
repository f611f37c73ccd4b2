"""Trains the two networks that find premature beats, and writes lib/models/premature_beats.c.

Usage: OPENBLAS_NUM_THREADS=1 python3 scripts/training/rhythm.py [--validate] FOLDER

FOLDER holds NAME.beats.csv (time_s) and NAME.events.csv (kind,start_s,end_s) for each record, at a
fetal rate. --validate instead reports, on standard error, each record's result with that record and
all that is made from it left out of training. The first network learns from simulations alone. The
second also sees the first's scores of earlier beats, and is then adapted to the records.
Needs numpy. `decide` follows lib/analysis/rhythm/beat_classifier.c.
"""
import argparse
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import network_file
from rhythm_features import FAST_S, Series, Singles, history, prepare
from rhythm_simulation import (Chance, Flags, Floats, real_swing, simulate, sinus_arrhythmia,
                               varied, with_jumps)

Network = list[Singles]  # Weights and biases, layer by layer.

HIDDEN = (32, 16)
EARLY_SHARE, RUN_SHARE, LONG_RUN, MAX_RUN_S = .98, .8, 8, 30
SIMULATIONS, SINUS_SIMULATIONS, SIMULATED_BEATS = 3000, 1000, 300
# How many times a beat counts against a simulated one.
REAL_WEIGHT, VARIED_WEIGHT, AMPLIFIED_WEIGHT = 16, 8, 2
# Against a normal beat. With 1, premature beats amid sinus arrhythmia are often missed.
PREMATURE_WEIGHT = 1.5
AMPLIFIED_JUMPS = (.14, .22)
LEAST_JUMP = .05  # To amplify a steadier record would amplify the rounding of its times.


def activations(network: Network, inputs: Singles) -> list[Singles]:
    layers = [inputs]
    for weights, biases in zip(network[0:-2:2], network[1:-2:2]):
        layers.append(np.maximum(layers[-1] @ weights + biases, 0))
    return layers + [1 / (1 + np.exp(-np.clip(layers[-1] @ network[-2] + network[-1], -30, 30)))]


def scores_of(network: Network, series: Series) -> Floats:
    scores = np.zeros(len(series.intervals))
    scores[series.candidates] = activations(network, series.inputs)[-1][:, 0]
    return np.where(series.splitting, 0, scores)


def with_history(first: Network, series: Series) -> Series:
    more = history(series, scores_of(first, series))
    return replace(series, inputs=np.hstack([series.inputs, more]))


def train(start: Network, series: list[Series], steps: int, pace: float, chance: Chance) -> Network:
    """AdamW on the cross-entropy, at a pace that falls to nothing."""
    inputs = np.concatenate([s.inputs for s in series])
    truth = np.concatenate([s.premature[s.candidates] for s in series])[:, None].astype(np.float32)
    weights = 1 + (PREMATURE_WEIGHT - 1) * truth
    flat = np.concatenate([part.ravel() for part in start])
    views = np.split(flat, np.cumsum([part.size for part in start])[:-1])
    network = [view.reshape(part.shape) for view, part in zip(views, start)]
    mean, square = np.zeros_like(flat), np.zeros_like(flat)
    for step in range(steps):
        batch = chance.integers(len(inputs), size=256)
        layers = activations(network, inputs.take(batch, 0))
        error = (layers[-1] - truth[batch]) * weights[batch] / len(batch)
        slopes: Network = []
        for depth in reversed(range(len(network) // 2)):
            slopes = [(layers[depth].T @ error).ravel(), error.sum(0)] + slopes
            if depth > 0:
                error = error @ network[2 * depth].T * (layers[depth] > 0)
        slope = np.concatenate(slopes)
        rate = pace * (1 - step / steps) * min(1, (step + 1) / 100)
        mean += .1 * (slope - mean)
        square += .01 * (slope * slope - square)
        flat -= rate * (mean / (np.sqrt(square) + 1e-7) + .03 * flat)
    return network


def train_anew(series: list[Series], steps: int, chance: Chance) -> Network:
    sizes = (series[0].inputs.shape[1], *HIDDEN, 1)
    start = [part.astype(np.float32) for a, b in zip(sizes, sizes[1:])
             for part in (chance.normal(0, a ** -.5, (a, b)), np.zeros(b))]
    return train(start, series, steps, .006, chance)


def decide(network: Network, series: Series) -> Flags:
    """The network's decisions, carried on through runs that are too long for it to see."""
    intervals = series.intervals
    found, before_s = scores_of(network, series) >= .5, np.zeros(len(intervals))
    before_s[series.candidates] = series.before_s
    limit_s = run_s = 0.
    for i, interval in enumerate(intervals):
        if series.splitting[i]:
            found[i] = False
        elif run_s > 0:
            found[i] |= interval < limit_s and run_s < MAX_RUN_S
        elif series.candidates[i]:
            found[i] &= interval < EARLY_SHARE * np.fmax(intervals[i - 1], before_s[i])
            limit_s = min(RUN_SHARE * before_s[i], FAST_S)
            found[i] |= (max(intervals[i:i + 2]) < RUN_SHARE * intervals[i - 1]
                         and np.nanmax(intervals[i:i + LONG_RUN]) < limit_s)
        run_s = run_s + interval if found[i] else 0
    return found


def tally(network: Network, many: list[Series]) -> Floats:
    """Beats that are found, false and missed, and all beats."""
    found = np.concatenate([decide(network, series) for series in many])
    truth = np.concatenate([series.premature for series in many])
    return np.array([np.sum(found & truth), np.sum(found & ~truth), np.sum(~found & truth),
                     len(truth)], float)


def show(name: str, counts: Floats) -> None:
    hits, false, missed, beats = counts
    print(f'{name:36} {beats:6.0f} beats {hits:5.0f} found {false:4.0f} false {missed:4.0f} missed',
          f' F1 {2 * hits / max(2 * hits + false + missed, 1):.4f}', file=sys.stderr)


@dataclass
class Record:
    real: Series
    amplified: list[Series]  # Its sinus beats alone, for each of AMPLIFIED_JUMPS; or none.
    examples: list[Series]  # All that is made from it, each as often as it is to count.


def read_record(path: Path, first: Network, chance: Chance) -> Record:
    def ready(intervals: Floats, premature: Flags) -> Series:
        return with_history(first, prepare(intervals, premature))

    times = np.loadtxt(path, skiprows=1)
    rows = path.with_name(path.name.replace('.beats.', '.events.')).read_text().splitlines()[1:]
    intervals = np.diff(times)
    premature = np.isin(times, [float(row.split(',')[1]) for row in rows])[1:]
    real, swing = ready(intervals, premature), real_swing(intervals, premature)
    examples = [ready(copy, premature) for copy in varied(chance, intervals, premature)]
    examples = examples * VARIED_WEIGHT + [real] * REAL_WEIGHT
    if len(swing) <= SIMULATED_BEATS or np.quantile(np.abs(np.diff(swing)), .9) < LEAST_JUMP:
        return Record(real, [], examples)
    amplified = [ready(np.median(intervals) * np.exp(with_jumps(swing, jump)),
                       np.zeros(len(swing), bool)) for jump in AMPLIFIED_JUMPS]
    pieces = [with_jumps(swing[start:start + SIMULATED_BEATS], chance.uniform(.1, .25))
              for start in chance.integers(len(swing) - SIMULATED_BEATS, size=12)]
    ectopic = [ready(*simulate(chance, SIMULATED_BEATS, piece)) for piece in pieces]
    return Record(real, amplified, examples + (amplified + ectopic) * AMPLIFIED_WEIGHT)


def simulate_sinus_arrhythmia(count: int, chance: Chance) -> list[Series]:
    return [prepare(*simulate(chance, SIMULATED_BEATS, sinus_arrhythmia(chance, SIMULATED_BEATS)))
            for _ in range(count)]


def adapt(general: Network, simulated: list[Series], records: list[Record]) -> Network:
    examples = [series for record in records for series in record.examples]
    return train(general, simulated + examples, 2000, .002, np.random.default_rng(2))


def validate(general: Network, simulated: list[Series], records: dict[str, Record]) -> None:
    show('simulations alone', tally(general, [record.real for record in records.values()]))
    real, amplified = np.zeros(4), np.zeros((len(AMPLIFIED_JUMPS), 4))
    for name, record in records.items():
        network = adapt(general, simulated, [r for r in records.values() if r is not record])
        counts = tally(network, [record.real])
        show(name, counts)
        real += counts
        for total, series in zip(amplified, record.amplified):
            total += tally(network, [series])
    show('each left out', real)
    for jump, total in zip(AMPLIFIED_JUMPS, amplified):
        show(f'the same, sinus jumps raised to {jump}', total)


def write_model(first: Network, second: Network) -> None:
    origin = ('scripts/training/rhythm.py, from simulations and from the beat labels of '
              'the MIT-BIH Arrhythmia Database (Moody and Mark 2001; PhysioNet)')
    stages = [network_file.CNetwork([np.vstack(layer) for layer in zip(network[1::2], network[::2])], 1)
              for network in (first, second)]
    network_file.write('premature_beats', origin, {'premature': stages})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('folder', type=Path)
    parser.add_argument('--validate', action='store_true')
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.glob('*.beats.csv'))
    if not paths:
        parser.error(f'{arguments.folder} holds no NAME.beats.csv')
    chance = np.random.default_rng(1)
    simulated = [prepare(*simulate(chance, SIMULATED_BEATS)) for _ in range(SIMULATIONS)]
    simulated += simulate_sinus_arrhythmia(SINUS_SIMULATIONS, chance)
    first = train_anew(simulated, 10000, chance)
    simulated = [with_history(first, series) for series in simulated]
    general = train_anew(simulated, 16000, chance)
    records = {path.name: read_record(path, first, chance) for path in paths}
    second = adapt(general, simulated, list(records.values()))
    if arguments.validate:
        show('in-sample', tally(second, [record.real for record in records.values()]))
        unseen = [with_history(first, s) for s in simulate_sinus_arrhythmia(200, chance)]
        show('new simulations of sinus arrhythmia', tally(second, unseen))
        validate(general, simulated, records)
    else:
        write_model(first, second)


if __name__ == '__main__':
    main()
