"""Training cases for abdominal.py: real leads, varied in speed, length, leads, noise and rhythm."""
import io
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Chance = np.random.Generator

RATE_HZ = 500
QRS = np.arange(-25, 26)  # Samples about a beat.
TAPER = np.minimum((26 - np.abs(QRS)) / 8, 1)
SAME_MOTHER = .93  # Correlation of two records' mean maternal beats.


@dataclass
class Case:
    record: str
    kind: str
    leads: Floats  # A row for each.
    beats_s: Floats  # The fetal ones.
    erased_s: Floats = field(default_factory=lambda: np.zeros(0))  # Traces of these may be left.


def resample(leads: Floats, ratio: float) -> Floats:
    length = leads.shape[1]
    level = leads - np.linspace(leads[:, 0], leads[:, -1], length, axis=1)
    return np.fft.irfft(np.fft.rfft(level), round(length * ratio)) * ratio


def band(leads: Floats, low_hz: float, high_hz: float) -> Floats:
    hz = np.fft.rfftfreq(leads.shape[1], 1 / RATE_HZ) + 1e-9
    gain = 1 / (1 + (low_hz / hz) ** 4) / (1 + (hz / high_hz) ** 4)
    return np.fft.irfft(np.fft.rfft(leads) * gain, leads.shape[1])


def read(tools: Path, path: Path, channels: str, seconds: int) -> Floats:
    options = ['--quiet', '--channels', channels, '--to', str(seconds)]
    text = subprocess.run([tools / 'ctg-convert', *options, path],
                          check=True, capture_output=True, text=True).stdout
    filled = text.replace(',,', ',nan,').replace(',,', ',nan,').replace(',\n', ',nan\n')
    time_s, *leads = np.loadtxt(io.StringIO(filled), delimiter=',', skiprows=1, unpack=True)
    whole = np.array([np.interp(time_s, time_s[x == x], x[x == x]) for x in leads])
    return resample(whole, RATE_HZ * (time_s[-1] - time_s[0]) / (len(time_s) - 1))


def read_beats(path: Path) -> Floats:
    return np.loadtxt(path.with_name(path.name.split('.')[0] + '.beats.csv'), skiprows=1)


def stack(leads: Floats, samples: NDArray[np.int64]) -> Floats:
    """The median beat."""
    inside = samples[(samples > len(QRS)) & (samples < leads.shape[1] - len(QRS))]
    return np.asarray(np.median(leads[:, inside[:, None] + QRS], axis=1))


def subjects(records: list[Case]) -> dict[str, str]:
    """The databases do not name the women, so records with the same maternal beat count as one."""
    def maternal_beat(leads: Floats) -> Floats:
        low = band(leads[:4], 5, 25)
        seconds = (low ** 2).sum(0)[:low.shape[1] // RATE_HZ * RATE_HZ].reshape(-1, RATE_HZ)
        beat = stack(low, seconds.argmax(1) + RATE_HZ * np.arange(len(seconds)))
        return np.asarray(beat / np.linalg.norm(beat))

    beats = np.array([maternal_beat(record.leads) for record in records])
    alike = np.max([np.abs(np.einsum('alt,blt->ab', beats, np.roll(beats, shift, 2)))
                    for shift in range(-12, 13)], axis=0) > SAME_MOTHER
    for _ in range(7):
        alike = alike @ alike
    return {record.record: records[row.argmax()].record for record, row in zip(records, alike)}


def add_beats(leads: Floats, shape: Floats, times_s: Floats, sizes: Floats) -> None:
    for time_s, size in zip(times_s, sizes):
        at = round(time_s * RATE_HZ) + QRS
        if at[0] >= 0 and at[-1] < leads.shape[1]:
            moved = [np.interp(at - time_s * RATE_HZ, QRS, x) for x in shape]
            leads[:, at] += size * np.array(moved)


def fetal_shape(case: Case) -> Floats:
    beat = stack(band(case.leads, 3, 200), np.rint(case.beats_s * RATE_HZ).astype(np.int64))
    return np.asarray(beat * TAPER)


def without_fetus(case: Case) -> Case:
    leads = case.leads.copy()
    add_beats(leads, fetal_shape(case), case.beats_s, -np.ones(len(case.beats_s)))
    return Case(case.record, 'fetus erased', leads, np.zeros(0), case.beats_s)


def with_rhythm(case: Case, kind: str, shape: Floats, intervals_s: Floats, chance: Chance) -> Case:
    """Adds a fetus to a case that has none."""
    beats_s = np.cumsum(intervals_s)
    beats_s = beats_s[beats_s < case.leads.shape[1] / RATE_HZ]
    sizes = chance.uniform(.8, 2.5) * chance.normal(1 + .1 * np.sin(beats_s), .05)
    leads = case.leads.copy()
    # In half the cases the premature beats are ventricular: twice as wide, and of another axis.
    is_wide = intervals_s[:len(beats_s)] < .8 * np.median(intervals_s) * chance.integers(2)
    wide = np.array([np.interp(QRS / 2, QRS, x) for x in shape]) * TAPER
    wide *= chance.choice([-1, 1], (len(shape), 1)) * chance.uniform(.7, 1.5, (len(shape), 1))
    add_beats(leads, shape, beats_s[~is_wide], sizes)
    add_beats(leads, wide, beats_s[is_wide], sizes)
    return replace(case, kind=kind, leads=leads, beats_s=beats_s)


def sinus_rhythm(bpm: float, chance: Chance) -> Floats:
    drift = np.convolve(chance.normal(size=360), np.hanning(41), 'valid') / 4
    return np.asarray(60 / bpm * (1 + chance.uniform(.01, .05) * drift
                                  + chance.normal(0, chance.uniform(.003, .015), len(drift))))


def with_noise(case: Case, chance: Chance) -> Case:
    """Adds bursts of muscle noise, or the spikes of one motor unit, chiefly to one lead."""
    leads = case.leads.copy()
    count, length = leads.shape
    size = np.percentile(np.abs(band(leads, 15, 100)), 95, axis=1)
    gains = (size * np.where(np.arange(count) == chance.integers(count), 1,
                             chance.normal(0, .3, count)))[:, None]
    if chance.random() < .5:
        envelope = np.interp(np.linspace(0, 11, length), range(12), chance.random(12) ** 2)
        noise = band(chance.normal(size=leads.shape), 10, 150)
        leads += chance.uniform(1, 5) * gains * envelope * noise
    else:
        u = QRS / chance.uniform(1.2, 4)
        shape = (np.cos(phase := chance.uniform(0, 7)) * (1 - u * u) + 1.6 * np.sin(phase) * u)
        order = chance.uniform(8, 50)  # Intervals vary by 14% to 35%.
        times_s = np.cumsum(chance.gamma(order, chance.uniform(.12, .45) / order, 600))
        active = np.sin(times_s / chance.uniform(2, 10) + phase) > chance.uniform(-1.5, 0)
        add_beats(leads, chance.uniform(1, 4) * gains * shape * np.exp(-u * u / 2), times_s[active],
                  chance.normal(1, .15, len(times_s)))
    return replace(case, kind='noise added', leads=leads)


def interrupted(case: Case, chance: Chance) -> Case:
    """Puts noise in place of some seconds of every lead."""
    leads = case.leads.copy()
    noise = band(chance.normal(size=leads.shape), 5, chance.uniform(40, 200))
    noise *= band(leads, 15, 100).std(1, keepdims=True) * 10 ** chance.uniform(-.7, 1)
    start_s = chance.uniform(0, 45)
    end_s = start_s + chance.uniform(3, 20)
    span = slice(round(start_s * RATE_HZ), round(end_s * RATE_HZ))
    leads[:, span] = (band(leads, 1e-3, 2) + noise)[:, span]
    kept = (case.beats_s < start_s) | (case.beats_s > end_s)
    return Case(case.record, 'interrupted', leads, case.beats_s[kept])


def varied(case: Case, chance: Chance, speed: float = 1) -> Case:
    """Some of the leads, for some of the time, at another speed."""
    count, length = case.leads.shape
    kept = min(round(chance.choice([10, 20, 40, 60, 60]) * RATE_HZ * speed), length)
    start = int(chance.integers(length - kept + 1))
    chosen = chance.permutation(count)[:chance.choice([1, 1, 2, 3, 4])]
    leads = case.leads[chosen, start:start + kept]

    def moved(times_s: Floats) -> Floats:
        inside = (times_s >= start / RATE_HZ) & (times_s < (start + kept) / RATE_HZ)
        return np.asarray((times_s[inside] - start / RATE_HZ) / speed)

    return Case(case.record, case.kind, resample(leads, 1 / speed), moved(case.beats_s),
                moved(case.erased_s))


def pregnancies(tools: Path, folder: Path) -> list[Case]:
    paths = [*sorted(folder.glob('abdominal*/*.hea')), *sorted(folder.glob('abdominal/*.edf'))]
    records = []
    for path in paths:
        leads = read(tools, path, '2,3,4,5' if path.suffix == '.edf' else '1,2,3,4', 60)
        beats_s = read_beats(path)
        records.append(Case(path.stem, 'as recorded', leads, beats_s[beats_s < 60]))
    return records


def adults(tools: Path, folder: Path) -> list[Case]:
    """Minutes of chest leads. The EDF files, whose names start alike, are of one woman."""
    sources = [(path, '1,2', 1800, 16) for path in sorted(folder.glob('adult-ecg/*.hea'))]
    sources += [(path, '1,2', 160, 2) for path in sorted(folder.glob('abdominal-hard/*.edf'))]
    minutes = []
    for path, channels, seconds, count in sources:
        leads = read(tools, path, channels, seconds)
        for start in np.linspace(0, leads.shape[1] - 60 * RATE_HZ, count).astype(int):
            minute = leads[:, start:start + 60 * RATE_HZ]
            minutes.append(Case(path.stem[:5], 'adult', minute, np.zeros(0)))
    return minutes


def variants(records: list[Case], chests: list[Case], folder: Path) -> Iterator[Case]:
    chance = np.random.default_rng(1)
    arrhythmias = [np.diff(read_beats(path)) for path in sorted(folder.glob('ectopic/*.beats.csv'))]

    def arrhythmia() -> Floats:
        intervals_s = arrhythmias[chance.integers(len(arrhythmias))]
        return np.maximum(np.roll(intervals_s, chance.integers(len(intervals_s))), .22)

    for record in records:
        yield record
        for low, high in (.7, .9), (1.1, 1.25), (1.25, 1.45):
            yield varied(replace(record, kind='other speed'), chance, chance.uniform(low, high))
        for _ in range(3):
            yield varied(with_noise(record, chance), chance, chance.uniform(.85, 1.2))
        for _ in range(2):
            yield varied(interrupted(record, chance), chance, chance.uniform(.85, 1.2))
        empty, shape = without_fetus(record), fetal_shape(record)
        yield varied(empty, chance, chance.uniform(.85, 1.3))
        noisy = replace(with_noise(empty, chance), kind=empty.kind)
        yield varied(noisy, chance, chance.uniform(.85, 1.3))
        for kind, intervals_s in (('slow', sinus_rhythm(chance.uniform(48, 105), chance)),
                                  ('fast', sinus_rhythm(chance.uniform(185, 240), chance)),
                                  ('arrhythmia', arrhythmia()), ('arrhythmia', arrhythmia())):
            yield varied(with_rhythm(empty, kind, shape, intervals_s, chance), chance)
    for chest in chests:
        yield chest
        for _ in range(3):
            yield varied(chest, chance, chance.uniform(.9, 1.5))
        shape = fetal_shape(records[chance.integers(len(records))])[:2]
        shape *= .1 * np.percentile(np.abs(band(chest.leads, 5, 100)), 99.5) / np.abs(shape).max()
        yield varied(with_rhythm(chest, 'adult with a fetus added', shape,
                                 sinus_rhythm(chance.uniform(115, 170), chance), chance), chance)
    for _ in range(30):
        noise = chance.standard_t(chance.uniform(2, 10), (4, 60 * RATE_HZ))
        noise = band(noise, 1, chance.uniform(20, 200))
        yield varied(Case('noise', 'noise alone', noise, np.zeros(0)), chance)
