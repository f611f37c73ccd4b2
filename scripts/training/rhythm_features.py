"""The inputs of the networks that find premature beats.

`features` follows rr_features.c in lib/analysis/rhythm, `history` follows beat_history.c, and
`splits` and `prepare` follow beat_classifier.c.
"""
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rhythm_simulation import Flags, Floats

Singles = NDArray[np.float32]

PAST, NEAR, NEIGHBOURS = 96, 16, 6
FAST_S = 60 / 160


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
    splitting: Flags  # The interval may be half of one, and its beat is never called premature.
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
    sinus_step = quantile(steps, .3) + .004
    spreads = [quantile(np.abs(near[:, lag:] - near[:, :-lag]), .5) for lag in (1, 2, 3)]
    spreads += [quantile(steps, share) for share in (.12, .5, .7, .85, .95)] + [sinus_step]
    # One focus keeps one coupling interval, so a beat is compared with the plainly early ones.
    early = np.where(np.diff(x) > .25, x[:, :-1], np.nan)
    early[:, PAST] = np.nan
    levels.append(quantile(early, .5))
    spreads.append(np.nan_to_num(np.fmin.reduce(np.abs(early - own[:, None]), axis=1), nan=1))
    # In sinus arrhythmia short intervals and moderate steps are the rule, and not the exception.
    change = np.diff(x)
    troughs = np.where((change[:, :-1] < 0) & (change[:, 1:] > 0), x[:, 1:-1], np.nan)
    levels += [quantile(troughs, .25), quantile(troughs, .75), quantile(x, .1), quantile(x, .9)]
    spreads += [quantile(np.where(side > 0, side, np.nan), .8) for side in (-change, change)]
    spreads += [quantile(np.abs(x[:, lag:] - x[:, :-lag]), .3) for lag in (2, 3)]
    moderate = np.sum((steps > .08) & (steps < .25), 1) / np.sum(~np.isnan(steps), 1)
    columns = [np.arcsinh(8 * (x[:, PAST + k] - usual)) for k in range(-NEIGHBOURS, NEIGHBOURS + 1)]
    columns += [np.arcsinh(8 * (own - level)) for level in levels]
    columns += [np.arcsinh(change[:, PAST + k - 1] / sinus_step / 2) / 2 for k in range(-1, 3)]
    columns += [np.arcsinh((x[:, PAST + k] - usual) / sinus_step / 2) / 2 for k in range(2)]
    columns += [np.log(spread + .004) + 3 for spread in spreads] + [4 * moderate]
    return np.nan_to_num(np.stack(columns, 1)).astype(np.float32), np.exp(before)


def splits(window: Floats) -> Flags:
    before, first, second, after = window[:, PAST - 1:PAST + 3].T
    usual = quantile((window[:, PAST - NEAR:PAST - 1] + window[:, PAST - NEAR + 1:PAST]) / 2, .5)
    mismatch, joined = np.abs(np.log(before / after)), first + second
    alike = np.maximum(mismatch, np.abs(np.log(joined / usual))) < np.log(1.2)
    return np.asarray(alike & (np.abs(2 * joined / (before + after) - 1) < .05 + mismatch))


def prepare(intervals: Floats, premature: Flags) -> Series:
    padded = np.pad(intervals, (PAST, NEAR), constant_values=np.nan)
    window = sliding_window_view(padded, PAST + 1 + NEAR)
    later = np.fmax.reduce(window[:, PAST + 1:PAST + 4], axis=1)
    earlier = np.fmax.reduce(window[:, PAST - 2:PAST], axis=1)
    candidates = (later > 1.05 * intervals) | ((earlier > 1.1 * intervals) & (intervals < FAST_S))
    candidates &= ~np.isnan(window[:, PAST - 1] + window[:, PAST + 1])
    splitting = splits(window)
    splitting |= np.roll(splitting, 1)
    return Series(intervals, premature, candidates, splitting, *features(window[candidates]))


def history(series: Series, scores: Floats) -> Singles:
    """More inputs for each candidate, from the first network's scores of the beats before it."""
    def delayed(values: Floats, beats: int = 1) -> Floats:
        return np.concatenate([np.zeros(beats), values[:-beats]])

    def mean(values: Floats, weights: Floats, memory: int) -> Floats:
        decay = np.exp(-np.arange(min(len(values), 40 * memory)) / memory)
        total, weight = (np.convolve(v, decay)[:len(v)] for v in (values * weights, weights))
        return delayed(total / (weight + 1e-30))

    own = np.log(series.intervals)
    following, x, known = np.append(own[1:], np.nan), np.nan_to_num(own), 1. - np.isnan(own)
    sinus = known * (((1 - scores) * (1 - delayed(scores))) ** 2 + 1e-9)
    recent, lasting = mean(x, sinus, 4), mean(x, sinus, 24)
    step = mean(np.abs(x - delayed(x)), sinus * delayed(sinus), 48) + .004
    coupling = mean(x, known * (scores ** 2 + 1e-9), 32)
    deviations = [own - recent, own - lasting, following - recent, (own + following) / 2 - recent,
                  own - coupling, coupling - lasting]
    columns = [delayed(scores, beats) for beats in (1, 2, 3)]
    columns += [np.log(mean(scores, known, 8) + .02) / 2 + 1,
                np.log(mean(scores, known, 64) + .005) / 2 + 1]
    columns += [np.arcsinh(8 * deviation) for deviation in deviations]
    columns += [np.arcsinh((value - recent) / step) / 2 for value in (own, following)]
    columns.append(np.log(step) + 3)
    return np.asarray(np.nan_to_num(np.stack(columns, 1)[series.candidates]), np.float32)
