"""Prints band power over the true power, one figure a line: what it is, its value and its floor.

Usage: python3 hrv_bands.py. It needs ctg-hrv on the PATH.
"""
import csv
import subprocess

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

RECORDS, DURATION_S, MEAN_MS, SINES = 20, 1200, 430, 12
# Each band has SINES sines between these frequencies, and this power in ms².
BANDS = {'vlf': (0.008, 0.025, 300), 'lf': (0.04, 0.14, 60), 'mf': (0.16, 0.48, 8), 'hf': (0.52, 0.95, 2)}
# The share of beats missed, the seconds lost of each minute, and the floor of each band.
CASES = {'no gaps': (0, 0, ['>= 0.97', '>= 0.97', '>= 0.97', '>= 0.97']),
         '4% of beats missed': (0.04, 0, ['>= 0.97', '>= 0.97', '>= 0.92', '>= 0.88']),
         '20% of beats missed': (0.2, 0, ['>= 0.63', '>= 0.93', '<= 1.3', '<= 1.1']),
         '10 s of each minute lost': (0, 10, ['>= 0.85', '<= 1.5', '<= 1.15', '<= 1.05'])}


def beat_times(chance: np.random.Generator) -> Floats:
    hz = np.concatenate([np.linspace(low, high, SINES) for low, high, _ in BANDS.values()])
    sizes_ms = np.repeat([np.sqrt(2 * power / SINES) for *_, power in BANDS.values()], SINES)
    phases = chance.uniform(0, 2 * np.pi, len(hz))
    times_s = np.arange(0, DURATION_S, MEAN_MS / 1000)
    for _ in range(3):  # An interval's length depends on the time at which it ends.
        times_s = np.cumsum(MEAN_MS + np.sin(2 * np.pi * times_s[:, None] * hz + phases) @ sizes_ms) / 1000
    return times_s


def main() -> None:
    chance = np.random.default_rng(1)
    records = [beat_times(chance) for _ in range(RECORDS)]
    for name, (missed, lost_s, floors) in CASES.items():
        lines = ['record,time_s,rr_ms']
        for record, times_s in enumerate(records):
            kept = np.flatnonzero((chance.random(len(times_s)) >= missed) & (times_s % 60 >= lost_s))
            for step, i in zip(np.diff(kept, prepend=-2), kept):
                interval = f'{1000 * (times_s[i] - times_s[i - 1]):.3f}' if step == 1 else ''
                lines.append(f'{record},{times_s[i]:.6f},{interval}')
        rows = list(csv.DictReader(subprocess.check_output(
            ['ctg-hrv', '--quiet', '--measures', 'spectrum'], input='\n'.join(lines) + '\n', text=True).splitlines()))
        methods = ' and '.join(sorted({row['spectrum_method'] for row in rows}))
        for (band, (*_, power)), floor in zip(BANDS.items(), floors):
            ratio = np.mean([float(row[f'{band}_ms2']) for row in rows]) / power
            print(f'simulated intervals, {name}, {methods}: {band} over its true power', ratio, floor, sep='\t')


if __name__ == '__main__':
    main()
