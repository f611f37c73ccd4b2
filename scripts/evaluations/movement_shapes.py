"""Length, size and spread of real and simulated movements, for ctg-accuracy(7).

Usage: python3 scripts/evaluations/movement_shapes.py FOLDER

FOLDER is as for movement_felt.py, and the tools must be on the PATH. The real movements are those
that were both felt and found. Prints the 10th, 50th and 90th percentiles, as NAME=VALUE.
"""
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from movement import Span, run, spans, table
from movement_bursts import Floats, read_channels
from movement_felt import EARLY_S, LATE_S, read_records

COUNTS_A_MG = 16.384  # The sensors' range is 2 g, as gravity shows.
SENSORS = 4
MEASURES = ["length_s", "size_mg", "second_share", "least_share"]


def added_power(path: Path, channels: list[str], band_hz: Span) -> tuple[Floats, float]:
    """Returns each sensor's power over its median level, sample by sample, and the sampling rate."""
    times_s, values = read_channels(path, channels)
    rate_hz = float((len(times_s) - 1) / np.ptp(times_s))
    values = np.nan_to_num(values - np.nanmedian(values, axis=0))
    hz = np.fft.rfftfreq(len(values), 1 / rate_hz)[:, None]
    gain = hz**2 / np.sqrt((hz**4 + band_hz[0] ** 4) * (1 + (hz / band_hz[1]) ** 4))
    filtered = np.fft.irfft(np.fft.rfft(values, axis=0) * gain, len(values), axis=0)
    power = (filtered**2).reshape(len(values), SENSORS, -1).sum(axis=2)
    second = round(rate_hz)
    levels = power[:len(power) // second * second].reshape(-1, second, SENSORS).mean(axis=1)
    return power - np.median(levels, axis=0), rate_hz


def shapes(clearest: Floats, power_mg2: Floats, rate_hz: float, movements: list[Span]) -> Iterator[list[float]]:
    """A movement's length holds 90% of its energy at the strongest sensor."""
    for start_s, end_s in movements:
        first, end = round(start_s * rate_hz), round(end_s * rate_hz)
        energy = np.cumsum(np.maximum(clearest[first:end, clearest[first:end].sum(axis=0).argmax()], 0))
        begins, ends = first + np.searchsorted(energy / energy[-1], [0.05, 0.95])
        sizes = np.sort(np.sqrt(np.maximum(clearest[begins:ends + 1].mean(axis=0), 0)))
        size_mg = np.sqrt(max(power_mg2[begins:ends + 1].mean(axis=0).max(), 0))
        yield [(ends + 1 - begins) / rate_hz, size_mg, sizes[-2] / sizes[-1], sizes[0] / sizes[-1]]


def real(folder: Path) -> Iterator[list[float]]:
    """Length and spread come from the gyroscopes, as the accelerometers' noise hides them."""
    for record in read_records(folder):
        axes = [f"{axis}{sensor + 1}" for sensor in range(SENSORS) for axis in "xyz"]
        turning, rate_hz = added_power(record.path, ["g" + axis for axis in axes], (1.5, 8))
        shaking, _ = added_power(record.path, ["a" + axis for axis in axes], (1, 20))
        felt = [(start, end) for start, end in record.detect()[0]
                if any(start - EARLY_S < press_s < end + LATE_S for press_s in record.felt_s)]
        yield from shapes(turning, shaking / COUNTS_A_MG**2, rate_hz, felt)


def simulated() -> Iterator[list[float]]:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "x.edf"
        run("ctg-synth", "-q", "--signal", "accel", "--duration", 1800, "--movements", 300, "--rate", 50, "-o", path)
        power, rate_hz = added_power(path, [f"accel_{sensor + 1}" for sensor in range(SENSORS)], (1, 20))
        truth = spans(table(path.with_suffix(".events.csv").read_text()), "movement")
        yield from shapes(power, power * 1e6, rate_hz, truth)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name, rows in (("real", list(real(Path(sys.argv[1])))), ("simulated", list(simulated()))):
        print(f"{name}_count={len(rows)}")
        for percent in (10, 50, 90):
            for measure, value in zip(MEASURES, np.percentile(rows, percent, axis=0)):
                print(f"{name}_{measure}_{percent}={value:.2f}")


if __name__ == "__main__":
    main()
