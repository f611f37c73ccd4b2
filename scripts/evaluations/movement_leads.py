"""What real abdominal leads say about two rules for electrodes, for ctg-accuracy(7).

Usage: python3 scripts/evaluations/movement_leads.py FOLDER

FOLDER is as for movement.py --real, and the tools must be on the PATH. Prints NAME=VALUE.
"""
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from movement import Span, overlap_s, run, spans, table
from movement_bursts import LEADS, RATE_HZ, Floats, Record, read_channels

MUSCLE_HZ, SEGMENT, BAND_HZ = 500, 32, (25, 150)
ADDED_DB = -6
WINDOW_S = 1
ACTIVE_RISE = 1.5  # The least rise that counts as a burst.
KEPT_SHARE = 0.9


def window(muscle: Floats, span: Span) -> Floats:
    """The middle of a span. All have one length, as the coherence of noise depends on it."""
    first = round(max(sum(span) - WINDOW_S, 0) / 2 * MUSCLE_HZ)
    return muscle[first:first + WINDOW_S * MUSCLE_HZ]


def coherence(values: Floats) -> float:
    """Welch's magnitude-squared coherence, averaged over the band and the pairs of leads."""
    segments = np.lib.stride_tricks.sliding_window_view(values, SEGMENT, axis=0)[::SEGMENT // 2]
    hz = np.fft.rfftfreq(SEGMENT, 1 / MUSCLE_HZ)
    spectra = np.fft.rfft(segments * np.hanning(SEGMENT))[..., (hz >= BAND_HZ[0]) & (hz <= BAND_HZ[1])]
    cross = np.abs(np.einsum("saf,sbf->abf", spectra, spectra.conj()))
    power = np.einsum("aaf->af", cross) + 1e-12
    return float((cross**2 / power[:, None] / power[None])[np.triu_indices(LEADS, 1)].mean())


def muscle_of(path: Path, folder: Path) -> Floats:
    separated = folder / "separated.edf"
    run("ctg-fhr", "-q", "--summary", "--source", "abdominal", "--signals", separated, path)
    labels = [row["label"] for row in table(run("ctg-convert", "-q", "--info", separated))]
    return np.nan_to_num(read_channels(separated, [label for label in labels if "emg" in label.lower()])[1])


def measure(record: Record, seed: int, folder: Path, found: dict[str, list[float]]) -> None:
    path = folder / "real.wav"
    record.write(path, None, seed)
    events = table(run("ctg-movement", "-q", "--source", "abdominal", path))
    movements, maternal = spans(events, "movement"), spans(events, "maternal_motion")
    muscle = muscle_of(path, folder)
    seconds = [(float(s), s + 1.0) for s in range(len(record.leads) // RATE_HZ - 1)]
    rest = [second for second in seconds
            if all(overlap_s(second, busy) < -1 for busy in movements + maternal + spans(events, "signal_loss"))]
    found["rest"] += [coherence(window(muscle, span)) for span in rest[::5]]
    found["detected"] += [coherence(window(muscle, span)) for span in movements]

    # The mother's motion should bring her muscles with it.
    levels = np.array([np.median(np.abs(window(muscle, span)), axis=0) for span in seconds])
    rises = np.median(levels / (np.median(levels, axis=0) + 1e-12), axis=1)
    found["maternal_active"] += [float(rises[int(start):int(end) + 1].max(initial=0) >= ACTIVE_RISE)
                                 for start, end in maternal]
    added = record.write(path, ADDED_DB, seed)[0]
    muscle = muscle_of(path, folder)
    found["added"] += [coherence(window(muscle, span)) for span in added]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found: dict[str, list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for seed, beats in enumerate(sorted(Path(sys.argv[1]).glob("*.beats.csv"))):
            measure(Record(beats), seed, Path(scratch), found)
    for name in ("rest", "detected", "added"):
        print(f"{name}_count={len(found[name])}\n{name}_coherence={np.median(found[name]):.2f}")
    limit = np.quantile(found["added"], 1 - KEPT_SHARE)
    print(f"detected_kept_pct={100 * np.mean(np.array(found['detected']) >= limit):.0f}")
    print(f"maternal_count={len(found['maternal_active'])}\nmaternal_active={sum(found['maternal_active']):.0f}")


if __name__ == "__main__":
    main()
