"""Adds fetal muscle bursts and the mother's motion, at known times, to a real abdominal record."""
import csv
import io
import struct
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Span = tuple[float, float]

RATE_HZ, LEADS = 1000, 4
SLOT_S = 18  # Each holds one event.
MATERNAL_SHARE = 0.25


def noise(chance: np.random.Generator, count: int, columns: int, centre_hz: float,
          top_hz: float = np.inf) -> Floats:
    """Of unit variance, in the band that ctg-synth gives it."""
    hz = np.fft.rfftfreq(count, 1 / RATE_HZ)[:, None]
    gain = 2 * hz * centre_hz / (hz**2 + centre_hz**2) / np.sqrt(1 + (hz / top_hz) ** 4)
    spectrum = np.fft.rfft(chance.normal(size=(count, columns)), axis=0)
    values = np.fft.irfft(spectrum * gain, count, axis=0)
    return np.asarray(values / values.std(axis=0))


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def read_columns(text: str, count: int) -> tuple[Floats, Floats]:
    """Returns the times and the last `count` columns of a table."""
    text = text.replace(",\n", ",nan\n").replace(",,", ",nan,").replace(",,", ",nan,")
    time_column = text[:text.index("\n")].split(",").index("time_s")
    cells = np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, usecols=[time_column, *range(-count, 0)])
    return cells[:, 0], cells[:, 1:]


def read_channels(path: Path, channels: list[str]) -> tuple[Floats, Floats]:
    text = subprocess.run(["ctg-convert", "-q", "--channels", ",".join(channels), str(path)],
                          check=True, text=True, stdout=subprocess.PIPE).stdout
    return read_columns(text, len(channels))


def write_wav(path: Path, values: Floats, rate_hz: int) -> None:
    data, count = values.astype("<f4").tobytes(), values.shape[1]
    path.write_bytes(struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + len(data), b"WAVEfmt ", 16, 3, count, rate_hz,
                                 4 * count * rate_hz, 4 * count, 32, b"data", len(data)) + data)


class Record:
    def __init__(self, beats_path: Path) -> None:
        stem = str(beats_path).removesuffix(".beats.csv")
        is_edf = Path(stem + ".edf").exists()
        self.path = Path(stem + (".edf" if is_edf else ".hea"))
        self.channels = [f"{'Abdomen_' if is_edf else ''}{n + 1}" for n in range(LEADS)]
        self.leads = read_channels(self.path, self.channels)[1]
        rows = csv.DictReader(beats_path.read_text().splitlines())
        times_s = np.array([float(row["time_s"]) for row in rows])
        at = np.round(times_s * RATE_HZ).astype(int)
        at = at[(at >= 40) & (at < len(self.leads) - 40)]
        complexes = self.leads[at[:, None] + np.arange(-40, 40)]
        complexes -= complexes.mean(axis=1, keepdims=True)
        # The fetal R wave, as a root mean square over the leads.
        self.r_wave = rms(np.abs(np.nanmedian(complexes, axis=0)).max(axis=0))

    def fetal(self, chance: np.random.Generator, count: int, level_db: float) -> Floats:
        burst = noise(chance, count, 3, 60) @ chance.normal(size=(3, LEADS))
        return np.asarray(burst / rms(burst) * self.r_wave * 10 ** (level_db / 20))

    def maternal(self, chance: np.random.Generator, count: int) -> Floats:
        """The sizes are ctg-synth's, in microvolts, as the records are."""
        drag = 0.84 * noise(chance, count, 1, 3, 10) + 0.55 * noise(chance, count, LEADS, 3, 10)
        return np.asarray(200 * chance.uniform(0.5, 1.5, LEADS) * drag +
                          10 * noise(chance, count, LEADS, 60))

    def write(self, path: Path, level_db: float | None, seed: int) -> tuple[list[Span], list[Span]]:
        """Writes a WAV file, untouched if there is no level. Returns the fetal and maternal spans."""
        chance = np.random.default_rng(seed)
        leads = self.leads.copy()
        added: tuple[list[Span], list[Span]] = ([], [])
        for slot in range(len(leads) // RATE_HZ // SLOT_S if level_db is not None else 0):
            is_maternal = bool(chance.random() < MATERNAL_SHARE)
            length_s = chance.uniform(0.5, 1.5) if chance.random() < 0.6 else chance.uniform(3, 8)
            start_s = slot * SLOT_S + chance.uniform(4, SLOT_S - length_s)
            first, count = round(start_s * RATE_HZ), round(length_s * RATE_HZ)
            edge_s = np.minimum(np.arange(count), np.arange(count)[::-1]) / RATE_HZ
            outline = np.sin(np.pi / 2 * np.minimum(edge_s / 0.2, 1)) ** 2
            strength = 10 ** (4 * np.clip(chance.normal(), -2.5, 2.5) / 20)
            burst = (self.maternal(chance, count) if is_maternal else
                     self.fetal(chance, count, level_db or 0))
            leads[first:first + count] += strength * outline[:, None] * burst
            added[is_maternal].append((start_s, start_s + length_s))
        write_wav(path, leads, RATE_HZ)
        return added
