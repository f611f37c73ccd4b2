"""The recordings that doubling.py learns from: real hearts at several speeds, and a few simulated."""
import csv
import io
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

RATE_HZ = {'sound': 2000, 'doppler': 4000}
LONGEST_S, LOOP_S = 90, 30
ADULT_RANGES_BPM = [(60, 80), (80, 100), (100, 118), (125, 165)]
FETAL_RANGES_BPM = [(55, 70), (70, 90), (90, 115), (115, 135), (165, 195), (195, 235)]
NOISE_LEVELS = [0, 0.1, 0.4, 1]  # Against the recording's own standard deviation.
# The options of ctg-synth for what the real recordings lack.
SIMULATIONS = ['--mother -3', '--mother 0 --mother-bpm 78', '--mother 3 --mother-bpm 92',
               '--mother 6 --mother-bpm 76', '--mother 0 --mother-bpm 64',
               '--ectopics 600', '--snr -8', '--snr -6 --baseline 215', '--baseline 230',
               '--similar-sounds --baseline 75 --systole 0.37', '--similar-sounds --baseline 95 --systole 0.29',
               '--similar-sounds --baseline 112 --systole 0.25', '--similar-sounds --baseline 135',
               '--baseline 60 --systole 0.2']


@dataclass(frozen=True)
class Case:
    subject: str
    group: str  # The line of the report.
    source: str
    samples: Floats
    rate_hz: float
    bpm: float
    weight: float


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def load(path: Path, group: str, source: str, bpm: float) -> Case:
    command = ['sox', '-V1', str(path), '-t', 'f64', '-r', str(RATE_HZ[source]), '-', 'remix', '1']
    samples = np.frombuffer(subprocess.run(command, check=True, capture_output=True).stdout)
    # There are few Doppler subjects, so each counts double.
    return Case(path.stem, group, source, samples[:LONGEST_S * RATE_HZ[source]], RATE_HZ[source], bpm,
                2 if source == 'doppler' else 1)


def times_of(rows: list[dict[str, str]]) -> Floats:
    return np.array([float(row['time_s']) for row in rows])


def found_beats(path: Path, source: str) -> Floats:
    command = ['ctg-fhr', '--quiet', '--beats', '--channels', '1', '--min-bpm', '100',
               '--source', source, str(path)]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return times_of(list(csv.DictReader(io.StringIO(text))))


def real_hearts(data: Path) -> Iterator[tuple[Case, Floats | None]]:
    """Each recording as it is, with the times of its beats where they are known."""
    for row in table(data / 'mothers/reference.csv'):
        yield load(data / 'mothers' / row['file'], 'mothers', row['source'], float(row['mhr_bpm'])), None
    for path in sorted(data.glob('adult-sounds/*.wav')):
        beats = times_of(table(path.with_suffix('.beats.csv')))
        yield load(path, 'adults', 'sound', 60 / float(np.median(np.diff(beats)))), beats
    for folder in (data / 'heart-sounds', data / 'fetal-sounds'):
        windows = [row for row in table(folder / 'reference.csv') if float(row['end_s']) <= LONGEST_S]
        for path in sorted(folder.glob('*.wav')):
            bpm = np.mean([float(row['fhr_bpm']) for row in windows if row['record'] == path.stem])
            yield load(path, 'fetal sounds', 'sound', float(bpm)), found_beats(path, 'sound')
    for row in table(data / 'doppler-loops/loops.csv'):
        interval_s = (float(row['end_s']) - float(row['start_s'])) / int(row['beats'])
        loop = load(data / f'doppler-loops/{row["loop"]}.wav', 'fetal Doppler', 'doppler', 60 / interval_s)
        yield (replace(loop, samples=np.resize(loop.samples, LOOP_S * RATE_HZ['doppler'])),
               np.arange(0, LOOP_S, interval_s))
    for row in table(data / 'doppler-real/expected.csv'):
        if row['low_bpm']:
            path = data / 'doppler-real' / row['file']
            clip = load(path, 'fetal Doppler', 'doppler', (float(row['low_bpm']) + float(row['high_bpm'])) / 2)
            if len(clip.samples) > LOOP_S / 2 * clip.rate_hz:  # A shorter one is all in its loop.
                yield clip, found_beats(path, 'doppler')


def with_alternans(case: Case, beats: Floats, gain: float) -> Case:
    """Scales every second beat by `gain`, changing over at the quietest phase of the cycle."""
    interval_s, last = float(np.median(np.diff(beats))), len(case.samples) - 1
    power = np.convolve(case.samples ** 2, np.ones(round(case.rate_hz / 25)), 'same')
    shifts_s = np.arange(-0.5, 0.5, 0.05) * interval_s
    levels = [np.log(power[np.clip(((beats + shift) * case.rate_hz).astype(int), 0, last)] + 1e-12).mean()
              for shift in shifts_s]
    counts = np.cumsum(np.r_[0, np.maximum(np.round(np.diff(beats) / interval_s), 1)])
    phase = np.interp(np.arange(last + 1) / case.rate_hz, beats + shifts_s[np.argmin(levels)], counts)
    gains = (1 + gain) / 2 + (1 - gain) / 2 * np.clip(4 * np.sin(np.pi * phase), -1, 1)
    return replace(case, samples=case.samples * gains)


def with_second_heart(case: Case, ratio: float, level_db: float) -> Case:
    """Adds the same heart, this many times slower, in the place of the mother."""
    places = np.arange(len(case.samples))
    slower = np.interp(places / ratio, places, case.samples)
    return replace(case, samples=case.samples + 10 ** (level_db / 20) * slower)


def played_at(case: Case, bpm: float, noise: float, label: str, rng: np.random.Generator) -> Case:
    samples = case.samples + noise * case.samples.std() * rng.standard_normal(len(case.samples))
    return replace(case, group=f'{case.group}, {label}', samples=samples, bpm=bpm,
                   rate_hz=case.rate_hz * bpm / case.bpm)


def simulated(seed: int, source: str, options: str) -> Case:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f'simulation{seed}.wav')
        subprocess.run(['ctg-synth', '--quiet', '--signal', source, '--seed', str(seed), '--duration', '40',
                        '--accelerations', '0', '--decelerations', '0', *options.split(), '-o', path], check=True)
        bpm = 60 / float(np.median(np.diff(times_of(table(path.with_suffix('.beats.csv'))))))
        return replace(load(path, 'simulated', source, bpm), weight=1)


def all_cases(data: Path) -> Iterator[Case]:
    rng = np.random.default_rng(1)
    for case, beats in real_hearts(data):
        yield replace(case, weight=3 * case.weight)
        is_adult = case.group in ('mothers', 'adults')
        ranges = (ADULT_RANGES_BPM if is_adult else FETAL_RANGES_BPM) * (2 if case.source == 'doppler' else 1)
        for low, high in ranges:
            label = 'played at under 118 bpm' if high <= 118 else 'played at over 115 bpm'
            yield played_at(case, rng.uniform(low, high), rng.choice(NOISE_LEVELS), label, rng)
        for _ in range(1 if is_adult else 3):
            if beats is not None:
                yield played_at(with_alternans(case, beats, rng.uniform(0.35, 0.75)), rng.uniform(120, 165),
                                0.1, 'every second beat made weaker', rng)
        for _ in range(0 if is_adult else 3):
            mixed = with_second_heart(case, 2 + rng.choice([-1, 1]) * rng.uniform(0.1, 0.3), rng.uniform(-6, 3))
            yield played_at(mixed, rng.uniform(125, 160), 0.1, 'a second heart near half the rate', rng)
    for seed, (source, options) in enumerate((s, o) for s in RATE_HZ for o in SIMULATIONS):
        if source == 'doppler' or '--ectopics' in options or '--mother ' in options or '--similar' in options:
            yield simulated(seed, source, options)
