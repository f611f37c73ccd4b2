"""Measures ctg-movement, and prints the tables of ctg-accuracy(7). The tools must be on the PATH.

Usage: python3 scripts/evaluations/movement.py [--seeds FIRST COUNT] [--minutes N] [--only PATTERN]
       python3 scripts/evaluations/movement.py --real FOLDER [--every N] [--only PATTERN]

The first form simulates. The second adds bursts to the abdominal records of FOLDER, which has
NAME.hea or NAME.edf beside each NAME.beats.csv, and needs numpy. PATTERN picks rows by name.
"""
import argparse
import csv
import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Span = tuple[float, float]
Rows = list[dict[str, str]]

SLACK_S = 1.5  # How far apart a true and a found movement may be.
BUSY = "--movements 60 --maternal-motions 20 --contractions 6"


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def table(text: str) -> Rows:
    return list(csv.DictReader(text.splitlines()))


def spans(rows: Rows, kind: str) -> list[Span]:
    return [(float(row["start_s"]), float(row["end_s"])) for row in rows if row["kind"] == kind]


def overlap_s(a: Span, b: Span) -> float:
    return min(a[1], b[1]) - max(a[0], b[0])


@dataclass
class Score:
    true: int = 0
    found: int = 0
    matched: int = 0
    maternal: int = 0
    maternal_counted: int = 0
    maternal_found: int = 0
    seconds: float = 0
    usable_s: float = 0

    def add(self, movements: list[Span], maternal: list[Span], output: Rows) -> None:
        """Pairs true and found movements one to one. A mother's motion is counted if a found
        movement that has no true one lies on it."""
        found = spans(output, "movement")
        spare = list(found)
        for true in movements:
            near = [one for one in spare if overlap_s(one, true) >= -SLACK_S]
            if near:
                spare.remove(max(near, key=lambda one: overlap_s(one, true)))
        self.true += len(movements)
        self.found += len(found)
        self.matched += len(found) - len(spare)
        self.maternal += len(maternal)
        self.maternal_counted += sum(any(overlap_s(one, hers) >= -SLACK_S for one in spare)
                                     for hers in maternal)
        unseen = spans(output, "maternal_motion")
        self.maternal_found += len(unseen)
        (start_s, end_s), = spans(output, "recording")
        self.seconds += end_s - start_s
        self.usable_s += end_s - start_s - sum(b - a for a, b in unseen + spans(output, "signal_loss"))

    def row(self, name: str) -> str:
        def share(part: float, whole: float, digits: int = 3) -> str:
            return f"{part / whole:.{digits}f}" if whole else ""
        scores = [share(2 * self.matched, self.true + self.found) if self.true else "",
                  share(self.matched, self.true), share(self.matched, self.found) if self.true else ""]
        return "| " + " | ".join([
            name, str(self.true), *scores, share(3600 * (self.found - self.matched), self.usable_s, 1),
            str(self.maternal), share(100 * self.maternal_counted, self.maternal, 1),
            share(100 * self.usable_s, self.seconds, 0)]) + " |"


@dataclass
class Case:
    name: str
    signal: str  # Options of ctg-synth.
    methods: list[str] = field(default_factory=lambda: ["combined"])


def cases() -> Iterator[Case]:
    for name, signal, methods, levels in [
        ("array", "array", ["combined", "classic"], [20, 10]),
        ("abdominal 4 leads", "abdominal --rate 500", ["combined", "emg"], [20]),
        ("abdominal 1 lead", "abdominal --rate 500 --leads 1", ["combined", "emg"], [20, 10]),
        ("doppler", "doppler", ["combined"], [15, 0]),
        ("accel", "accel", ["combined"], [26, 8]),
    ]:
        for snr in levels:
            yield Case(f"{name}, {snr} dB", f"--signal {signal} --snr {snr}", methods)
    yield Case("accel without reference", "--signal accel --no-reference")
    yield Case("abdominal silent muscles", "--signal abdominal --rate 500 --movement-level -60",
               ["combined", "emg"])
    yield Case("abdominal tensing", "--signal abdominal --rate 500 --bursts 30")
    yield Case("doppler troubled", "--signal doppler --dropouts 20 --knocks 120 --mother -6")


def simulate(case: Case, seeds: range, minutes: float, folder: Path) -> Iterator[str]:
    ending = "wav" if "doppler" in case.signal else "edf"
    scores_by_name = {method: Score() for method in case.methods}
    for seed in seeds:
        path = folder / re.sub(r"\W", "_", f"{case.name} {seed} {minutes}") / f"x.{ending}"
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            run("ctg-synth", "-q", "--seed", seed, "--duration", 60 * minutes, *BUSY.split(),
                *case.signal.split(), "-o", path)
        truth = table(path.with_suffix(".events.csv").read_text())
        for method, score in scores_by_name.items():
            score.add(spans(truth, "movement"),
                      spans(truth, "maternal_motion") + spans(truth, "muscle_noise"),
                      table(run("ctg-movement", "-q", "--method", method, path)))
    for method, score in scores_by_name.items():
        yield score.row(case.name + ("" if method == "combined" else f", {method}"))


def add_to_real(records: list[Path], only: str, folder: Path) -> Iterator[str]:
    from movement_bursts import Record  # Only this needs numpy.
    scores_by_name: dict[str, Score] = {}
    for seed, beats in enumerate(records):
        record = Record(beats)
        ways: dict[str, list[str]] = {"4 leads": [], "4 leads, emg": ["--method", "emg"],
                                      "1 lead": ["--channels", str(1 + seed % 4)]}
        for level in (None, -6):
            path = folder / "real.wav"
            added = "untouched" if level is None else f"{level} dB"
            trials = {f"{name}, {added}": options for name, options in ways.items()
                      if re.search(only, f"{name}, {added}")}
            movements, maternal = record.write(path, level, seed) if trials else ([], [])
            for name, options in trials.items():
                output = run("ctg-movement", "-q", "--source", "abdominal", *options, path)
                scores_by_name.setdefault(name, Score()).add(movements, maternal, table(output))
    for name, score in scores_by_name.items():
        yield score.row(name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs=2, default=[1001, 4])
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--only", default="")
    parser.add_argument("--real", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every Nth real record")
    parser.add_argument("--keep", type=Path, help="a folder to keep the simulations in, and reuse")
    options = parser.parse_args()
    print("| case | movements | F1 | found | right | false an hour | maternal | counted % | usable % |")
    print("|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        if options.real:
            records = sorted(options.real.glob("*.beats.csv"))[::options.every]
            print("\n".join(add_to_real(records, options.only, folder)))
            return
        first, count = options.seeds
        for case in cases():
            if re.search(options.only, case.name):
                rows = simulate(case, range(first, first + count), options.minutes, folder)
                print("\n".join(rows), flush=True)


if __name__ == "__main__":
    main()
