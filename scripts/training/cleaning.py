"""Trains the networks that find false signal, and writes lib/models/false_signal.c.

Usage: python3 scripts/training/cleaning.py [--folds N] DATA

DATA holds false-signal/*.fhrm and morphology/*.fhr, each with its .events.csv. The library's own
code, compiled here, cuts, describes and classifies the traces. Needs a C compiler and python3-numpy,
and is several times faster with libopenblas0-serial.
"""

import argparse
import ctypes
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import cleaning_traces as traces
import network_file
from cleaning_traces import Flags, Trace, Values
from network_file import CNetwork

Floats = NDArray[np.float32]

LIB = Path(__file__).resolve().parents[2] / "lib"
MONITOR = LIB / "sources" / "monitor"
SIZES = {
    name: int(value)
    for header in (MONITOR / "features.h", MONITOR / "classifier.h", network_file.MODELS / "false_signal.h")
    for name, value in re.findall(r"CTG_(\w+) = (\d+),", header.read_text())
}
SEGMENT_FLOATS, ROWS, LOG_ODDS = 23, 0, 1  # The layout of ctg_rate_segment.
FETAL_BPM, MOTHER_BPM = (30, 240), (30, 240)  # Rates beyond these never reach the networks.

COPIES = {"offline": 6, "live": 3}  # Of each trace. Live segments are short, and so already many.
ABNORMAL_SHARE, SIMULATED_SHARE = 0.4, 0.25  # Extra traces for each real one.
FAULTY_SHARE = 0.4
LEAST_WEIGHT = 0.5  # Of a short segment against a full one, since one spike spoils a measure.
EVENT_WEIGHT = 2.0  # Of a row in an expert's deceleration or acceleration.
HIDDEN = (24, 16)
WEIGHT_SCALE = 256  # Weights are rounded to whole numbers of this part of 1.
STEPS, BATCH, LEARNING_RATE, WEIGHT_DECAY, INPUT_NOISE = 4000, 512, 0.006, 0.3, 0.4


def compile_library(folder: str) -> ctypes.CDLL:
    sources = [str(MONITOR / name) for name in ("segment.c", "features.c", "classifier.c")]
    sources.append(str(network_file.MODELS / "network.c"))
    flags = "-O3 -shared -fPIC -ffp-contract=off -fno-math-errno -fno-trapping-math".split()
    flags += [f"-I{LIB}", f"-I{LIB}/include", "-o", f"{folder}/classifier.so"]
    subprocess.run([os.environ.get("CC", "cc"), *flags, *sources], check=True)
    return ctypes.CDLL(f"{folder}/classifier.so")


def address(array: Values | Floats | None) -> ctypes.c_void_p:
    return ctypes.c_void_p(None if array is None else array.ctypes.data)


def in_range(bpm: Values, limits: tuple[int, int]) -> Values:
    return np.where((bpm >= limits[0]) & (bpm <= limits[1]), bpm, np.nan)


class Classifier:
    """The library's classifier, with the networks trained so far."""

    def __init__(self, library: ctypes.CDLL, mode: str) -> None:
        self.library, self.mode, self.live = library, mode, mode == "live"
        self.networks: list[CNetwork] = []

    def future(self, segments: Floats) -> Floats | None:
        return None if self.live else np.zeros((len(segments), SIZES["CONTEXT_FEATURES"]), np.float32)

    def classified_segments(self, trace: Trace) -> Floats:
        bpm = in_range(trace.bpm, FETAL_BPM)
        mother = None if trace.mother_bpm is None else in_range(trace.mother_bpm, MOTHER_BPM)
        rows = (ctypes.c_void_p * 4)(address(bpm), address(mother), address(trace.toco), len(bpm))
        longest = ctypes.c_size_t(SIZES[f"{self.mode.upper()}_SEGMENT_ROWS"])
        count = self.library.ctg_segment_rate(rows, longest, None)
        segments = np.empty((count, SEGMENT_FLOATS), np.float32)
        self.library.ctg_segment_rate(rows, longest, address(segments))
        assert segments[:, ROWS].sum() == len(bpm), "ctg_rate_segment has changed"
        future = self.future(segments)
        for network in self.networks:
            self.library.ctg_classify_segments(
                ctypes.byref(network), address(segments), ctypes.c_size_t(count), address(future)
            )
        return segments

    def inputs(self, segments: Floats) -> Floats:
        width = SIZES["SEGMENT_FEATURES"] + SIZES["CONTEXT_FEATURES"] * (1 if self.live else 2)
        inputs, future = np.zeros((len(segments), width), np.float32), self.future(segments)
        self.library.ctg_classifier_inputs(
            address(segments), ctypes.c_size_t(len(segments)), address(future), address(inputs)
        )
        return inputs

    def rejects(self, trace: Trace) -> Flags:
        segments = self.classified_segments(trace)
        false = segments[:, LOG_ODDS] > SIZES["REJECT_LOG_ODDS"]
        rejected = np.repeat(false, segments[:, ROWS].astype(int))
        rejected |= np.isnan(in_range(trace.bpm, FETAL_BPM))
        rejected[np.isnan(trace.bpm)] = False
        return rejected


def training_traces(real: list[Trace], copies: int, rng: Generator) -> Iterator[Trace]:
    """Fresh for each stage, so that a stage learns how the last does on what it has not seen."""
    for trace in real:
        for _ in range(copies):
            varied = traces.varied(trace, rng)
            yield traces.with_faults(varied, rng) if rng.random() < FAULTY_SHARE else varied
            if rng.random() < ABNORMAL_SHARE and trace.true.mean() > 0.3:
                yield traces.varied(traces.with_abnormal_rate(trace, rng), rng)
            if rng.random() < SIMULATED_SHARE:
                made = traces.simulated(rng)
                change = traces.with_abnormal_rate if rng.random() < 0.4 else traces.with_faults
                yield change(made, rng)


def examples(classifier: Classifier, trace: Trace, rng: Generator) -> tuple[Floats, Floats, Floats]:
    """Inputs, share of false rows and weight of some segments. Few of the plainest are kept."""
    segments = classifier.classified_segments(trace)
    starts = (np.cumsum(segments[:, ROWS]) - segments[:, ROWS]).astype(int)
    rated = (trace.bpm >= FETAL_BPM[0]) & (trace.bpm <= FETAL_BPM[1])
    true, false = (np.add.reduceat(f & rated, starts, dtype=int) for f in (trace.true, trace.false))
    least = SIZES[f"{classifier.mode.upper()}_SEGMENT_ROWS"] * LEAST_WEIGHT
    weights = np.where(true + false > 0, np.maximum(true + false, least), 0.0)
    weights *= EVENT_WEIGHT if trace.decelerations else 1
    share = false / np.maximum(true + false, 1)
    error = abs(0.5 + 0.5 * np.tanh(segments[:, LOG_ODDS] / 2) - share)
    importance = np.minimum(0.12 + 8 * error, 1) if classifier.networks else 0.2 + 0.4 * share
    chance = importance * np.sqrt(np.minimum(weights / 32, 1))
    kept = rng.random(len(segments)) < chance
    weights = weights[kept] / chance[kept]
    return classifier.inputs(segments)[kept], share[kept].astype(np.float32), weights.astype(np.float32)


def gradients(layers: list[Floats], inputs: Floats, share: Floats, weights: Floats) -> list[Floats]:
    """Of the weighted cross-entropy. Row 0 of a layer holds its biases."""
    values = [inputs]
    for layer in layers[:-1]:
        values.append(np.maximum(values[-1] @ layer[1:] + layer[0], 0))
    log_odds = values[-1] @ layers[-1][1:] + layers[-1][0]
    error = (0.5 + 0.5 * np.tanh(log_odds / 2) - share[:, None]) * weights[:, None]
    found: list[Floats] = []
    for layer, value in zip(layers[::-1], values[::-1]):
        found.insert(0, np.vstack([error.sum(0), value.T @ error]))
        if value is not inputs:
            error = error @ layer[1:].T * (value > 0)
    return found


def fit(inputs: Floats, share: Floats, weights: Floats, rng: Generator) -> CNetwork:
    """AdamW on standardised inputs with noise; the standardising is then folded into layer one."""
    centre, spread = inputs[::16].mean(0), inputs[::16].std(0) + np.float32(0.05)
    inputs -= centre
    inputs /= spread
    weights = weights / weights.mean() / BATCH
    widths = [inputs.shape[1], *HIDDEN, 1]
    layers: list[Floats] = [
        rng.normal(0, before**-0.5, (before + 1, after)).astype(np.float32)
        for before, after in zip(widths, widths[1:])
    ]
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    noise = rng.normal(0, INPUT_NOISE, (4 * BATCH, widths[0])).astype(np.float32)
    for step in range(1, STEPS + 1):
        batch = rng.integers(len(inputs), size=BATCH)
        noisy = inputs[batch]
        noisy += noise[rng.integers(3 * BATCH) :][:BATCH]
        rate = LEARNING_RATE * min(step / 100, 1 - step / STEPS)
        for i, gradient in enumerate(gradients(layers, noisy, share[batch], weights[batch])):
            means[i] += 0.1 * (gradient - means[i])
            squares[i] += 0.01 * (gradient * gradient + 1e-16 - squares[i])
            layers[i] -= rate * (means[i] / np.sqrt(squares[i]) + WEIGHT_DECAY * layers[i])
    layers[0][1:] /= spread[:, None]
    whole = [np.round(layer * WEIGHT_SCALE) for layer in layers]
    whole[0][0] -= np.round(centre @ whole[0][1:])
    return CNetwork(whole, WEIGHT_SCALE)


def train(library: ctypes.CDLL, mode: str, real: list[Trace]) -> Classifier:
    classifier, rng = Classifier(library, mode), np.random.default_rng(1)
    copies = COPIES[mode]
    for _ in range(SIZES[f"{mode.upper()}_STAGES"]):
        found = [examples(classifier, trace, rng) for trace in training_traces(real, copies, rng)]
        inputs, share, weights = (np.concatenate(part) for part in zip(*found))
        classifier.networks.append(fit(inputs, share, weights, rng))
    return classifier


def tally(classifier: Classifier, real: list[Trace]) -> Values:
    """Rows of hits, false alarms and misses, with the mother and without; then decelerations."""
    counts = np.zeros((3, 3))
    for trace in real:
        if trace.decelerations:
            rejected = classifier.rejects(trace)
            for span in trace.decelerations:
                counts[2, :2] += 3 * rejected[span].sum() > trace.true[span].sum(), 1
        else:
            for row, shown in enumerate([trace, replace(trace, mother_bpm=None)]):
                rejected = classifier.rejects(shown)
                cases = rejected & trace.false, rejected & trace.true, ~rejected & trace.false
                counts[row] += [np.count_nonzero(case) for case in cases]
    return counts


def report(title: str, counts: Values) -> None:
    print(title)
    for name, (hits, alarms, misses) in zip(["as recorded", "without the mother"], counts):
        print(f"  {name}: sensitivity {hits / (hits + misses):.3f},", end=" ")
        print(f"predictive value {hits / (hits + alarms):.3f}")
    print(f"  decelerations removed: {counts[2, 0]:.0f} of {counts[2, 1]:.0f}", flush=True)


def cross_validate(library: ctypes.CDLL, mode: str, real: list[Trace], folds: int) -> Values:
    """Folds are runs of neighbouring files, in case neighbours come from one labour."""
    fold_of = np.arange(len(real)) // 10 % folds
    counts = np.zeros((3, 3))
    for fold in range(folds):
        classifier = train(library, mode, [t for t, f in zip(real, fold_of) if f != fold])
        counts += tally(classifier, [t for t, f in zip(real, fold_of) if f == fold])
    return counts


def write_model(classifiers: list[Classifier]) -> None:
    origin = "scripts/training/cleaning.py, from the FHRMA sets (Boudet 2019, 2022)"
    network_file.write("false_signal", origin, {each.mode: each.networks for each in classifiers})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--folds", type=int, help="cross-validate by record, and write nothing")
    arguments = parser.parse_args()
    labelled = sorted(arguments.data.glob("false-signal/*.fhrm"))
    marked = sorted(arguments.data.glob("morphology/*.fhr"))
    if not labelled or not marked:
        parser.error(f"{arguments.data} lacks false-signal/*.fhrm or morphology/*.fhr")
    if arguments.folds is not None and arguments.folds < 2:
        parser.error("--folds must be at least 2")
    real = list(map(traces.read_false_signal, labelled))
    real += [trace for trace in map(traces.read_morphology, marked) if trace.decelerations]
    with tempfile.TemporaryDirectory() as folder:
        library = compile_library(folder)
    classifiers = []
    for mode in "offline", "live":
        if arguments.folds:
            report(f"{mode}, cross-validated", cross_validate(library, mode, real, arguments.folds))
        else:
            classifiers.append(train(library, mode, real))
            report(f"{mode}, in-sample", tally(classifiers[-1], real))
    if classifiers:
        write_model(classifiers)


if __name__ == "__main__":
    main()
