"""Prints figures for rates from audio, one a line: what it is, its value and its floor, between tabs.

Usage: python3 audio.py DATA-FOLDER. It writes into the current folder, and needs the tools on the PATH.
"""
import csv
import io
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Columns = dict[str, Floats]

# Options of ctg-synth and of ctg-fhr, and the floors for right and for wrong rows, in percent.
STRESS = [('--snr -10', '', 98, 0.2), ('--baseline 60 --systole 0.2', '', 99, 0.1), ('--baseline 220', '', 98, 0.1),
          ('--dropouts 40 --knocks 200', '', 99, 0.1), ('--ectopics 300', '', 86, 0.5),
          ('--mother 0', '', 98, 0.5), ('--mother 12', '', 97, 0.5),
          ('--mother 6 --decelerations 40', '', 97, 0.5), ('--mother 6', '--live', 87, 4.5)]


def figure(what: str, value: float, floor: str) -> None:
    print(what, f'{value:.6g}', floor, sep='\t')


def table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def trace(*arguments: str | Path) -> Columns:
    text = subprocess.run(['ctg-fhr', '--quiet', *arguments], check=True, capture_output=True, text=True).stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    return {name: np.array([float(row[name] or 'nan') for row in rows])
            for name in ('time_s', 'fhr_bpm', 'mhr_bpm', 'raw_bpm', 'quality')}


def against_beats(rows: Columns, path: Path) -> Columns:
    """Adds the mean rate over 1 s either side of each row, and keeps the rows that have one."""
    beats = np.array([float(row['time_s']) for row in table(path)])
    before, after = (np.interp(rows['time_s'] + side, beats, np.arange(len(beats))) for side in (-1, 1))
    kept = (rows['time_s'] > beats[0] + 2) & (rows['time_s'] < beats[-1] - 2)
    events = path.with_name(path.name.replace('.beats.', '.events.'))
    for event in table(events) if events.exists() else []:
        if event['kind'] == 'signal_loss':
            kept &= (rows['time_s'] < float(event['start_s']) - 2) | (rows['time_s'] > float(event['end_s']) + 2)
    rows['true_bpm'] = 30.0 * (after - before)
    return {name: column[kept] for name, column in rows.items()}


def joined(records: list[Columns]) -> Columns:
    return {name: np.concatenate([record[name] for record in records]) for name in records[0]}


def percent_off(rows: Columns, share: float) -> float:
    return 100 * float(np.mean(np.abs(rows['fhr_bpm'] / rows['true_bpm'] - 1) > share))


def percent_within_5_bpm(rows: Columns) -> float:
    return 100 * float(np.mean(np.abs(rows['fhr_bpm'] - rows['true_bpm']) <= 5))


def mothers(folder: Path, *options: str) -> None:
    records = []
    for row in table(folder / 'reference.csv'):
        rows = trace('--source', row['source'], *options, folder / row['file'])
        records.append({name: column / float(row['mhr_bpm']) for name, column in rows.items()})
    ratios = joined(records)
    figure(f"mothers' hearts{', live' if options else ''}: % of rows ok at 1.5 times her rate or more",
           100 * float(np.mean(ratios['fhr_bpm'] > 1.5)), '<= 3.5' if options else '<= 1.5')
    held = np.any([np.abs(ratios[name] - 1) < 0.2 for name in ('fhr_bpm', 'mhr_bpm', 'raw_bpm')], axis=0)
    figure('% of rows that hold her rate', 100 * float(np.mean(held)), '>= 68' if options else '>= 85')


def adults(folder: Path) -> None:
    rows = joined([against_beats(trace('--source', 'sound', path), path.with_suffix('.beats.csv'))
                   for path in sorted(folder.glob('*.wav'))])
    figure("adults' heart sounds against their ECG: % within 5 bpm", percent_within_5_bpm(rows), '>= 97')
    figure('% reported and over 10% off', percent_off(rows, 0.1), '<= 0.5')


def deceleration(path: Path, beats: int, depth: float) -> Columns:
    """Loops real beats for 100 s, and slows them to `depth` from 40 to 70 s. Keeps 30 to 80 s."""
    with wave.open(str(path)) as loop:
        samples, rate_hz = np.frombuffer(loop.readframes(loop.getnframes()), '<i2'), loop.getframerate()
    course = [25, 40, 70, 85], [1, depth, depth, 1]
    places = np.cumsum(np.interp(np.arange(100 * rate_hz) / rate_hz, *course))
    with wave.open('slowed.wav', 'wb') as slowed:
        slowed.setparams((1, 2, rate_hz, 0, 'NONE', ''))
        slowed.writeframes(samples[places.astype(int) % len(samples)].tobytes())
    rows = {name: column[120:320] for name, column in trace('slowed.wav').items()}
    return {**rows, 'true_bpm': np.interp(rows['time_s'], *course) * 60 * beats * rate_hz / len(samples)}


def decelerations(folder: Path) -> None:
    rows = joined([deceleration(folder / f'{row["loop"]}.wav', int(row['beats']), depth)
                   for row in table(folder / 'loops.csv') for depth in (0.45, 0.55, 0.65)])
    figure('real Doppler slowed into decelerations: % within 5 bpm', percent_within_5_bpm(rows), '>= 97')
    figure('% reported and over 20% off', percent_off(rows, 0.2), '<= 0.3')


def stress() -> None:
    records = []
    for synth, options, right, wrong in STRESS:
        for seed, mother_bpm in (('41', '65'), ('42', '82'), ('43', '97')):
            subprocess.run(['ctg-synth', '--quiet', '--duration', '180', '--seed', seed, '--mother-bpm', mother_bpm,
                            *synth.split(), '-o', 'a.wav'], check=True)
            records.append(against_beats(trace(*options.split(), 'a.wav'), Path('a.beats.csv')))
        rows = joined(records[-3:])
        figure(f'simulated, {synth} {options}: % within 5 bpm', percent_within_5_bpm(rows), f'>= {right}')
        figure('% reported and over 10% off', percent_off(rows, 0.1), f'<= {wrong}')


if __name__ == '__main__':
    data = Path(sys.argv[1])
    mothers(data / 'mothers')
    mothers(data / 'mothers', '--live')
    adults(data / 'adult-sounds')
    decelerations(data / 'doppler-loops')
    stress()
