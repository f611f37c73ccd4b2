"""Measures ctg-movement against a mother's presses, for ctg-accuracy(7). The tools must be on the PATH.

Usage: python3 scripts/evaluations/movement_felt.py FOLDER

FOLDER has NAME.csv.gz, with the columns ax1 to gz4, beside each NAME.events.csv of presses. Prints
one figure a line, as NAME=VALUE.
"""
import random
import statistics
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from movement import Span, run, spans, table

Counts = tuple[int, int, int]  # Matched, found, felt.

SAME_MOVEMENT_S = 3  # A press this soon after the last is for the same movement.
LATE_S, EARLY_S = 4, 1  # How far a press may lie from its movement.
LONGEST_S = 5  # A long detection counts for its start alone, or it would match by chance.
DEPTHS = [0.4, 0.425, 0.45, 0.475, 0.5, 0.525, 0.55, 0.575, 0.6, 0.625, 0.65]
SHIFTS, LEAST_SHIFT_S = 1000, 20
FIRST_S = 120
ACCELEROMETERS = ",".join(f"a{axis}{sensor}" for sensor in "1234" for axis in "xyz")


@dataclass
class Record:
    path: Path
    felt_s: list[float]

    def detect(self, *options: object) -> tuple[list[Span], float]:
        """Returns the movements, and the end of the recording."""
        rows = table(run("ctg-movement", "-q", *options, self.path))
        return spans(rows, "movement"), spans(rows, "recording")[0][1]


def read_records(folder: Path) -> list[Record]:
    records = []
    for path in sorted(folder.glob("*.csv.gz")):
        events = path.with_name(path.name.replace(".csv.gz", ".events.csv"))
        presses = [start for start, _ in spans(table(events.read_text()), "movement")]
        records.append(Record(path, [press for i, press in enumerate(presses)
                                     if i == 0 or press - presses[i - 1] > SAME_MOVEMENT_S]))
    return records


def match(felt_s: list[float], found: list[Span]) -> Counts:
    """Pairs them one to one. Both are in order, so the earliest partner is the best."""
    matched = at = 0
    for press_s in felt_s:
        while at < len(found) and min(found[at][1], found[at][0] + LONGEST_S) <= press_s - LATE_S:
            at += 1
        if at < len(found) and found[at][0] < press_s + EARLY_S:
            matched += 1
            at += 1
    return matched, len(found), len(felt_s)


def pool(counts: Iterable[Counts]) -> Counts:
    matched, found, felt = map(sum, zip(*counts))
    return matched, found, felt


def f1(counts: Iterable[Counts]) -> float:
    matched, found, felt = pool(counts)
    return 2 * matched / (found + felt)


def left_out_f1(records: list[Record]) -> float:
    """Scores each record with the depth that is best on the others."""
    trials = [[match(record.felt_s, record.detect("--depth", depth)[0]) for record in records]
              for depth in DEPTHS]
    return f1(max(trials, key=lambda counts: f1(counts[:out] + counts[out + 1:]))[out]
              for out in range(len(records)))


def shifted_f1s(records: list[Record], results: list[tuple[list[Span], float]]) -> list[float]:
    """Each record's presses move together round its length, which keeps their bouts."""
    generator = random.Random(1)

    def shifted(felt_s: list[float], end_s: float) -> list[float]:
        shift_s = generator.uniform(LEAST_SHIFT_S, end_s - LEAST_SHIFT_S)
        return sorted((press_s + shift_s) % end_s for press_s in felt_s)

    return sorted(f1(match(shifted(record.felt_s, end_s), found)
                     for record, (found, end_s) in zip(records, results)) for _ in range(SHIFTS))


def report(name: str, records: list[Record], *options: str) -> None:
    results = [record.detect(*options) for record in records]
    counts = [match(record.felt_s, found) for record, (found, _) in zip(records, results)]
    matched, found, felt = pool(counts)
    chance = shifted_f1s(records, results)
    print(f"{name}_f1={f1(counts):.3f}\n{name}_sensitivity={matched / felt:.3f}\n{name}_ppv={matched / found:.3f}")
    print(f"{name}_shifted_f1={statistics.mean(chance):.3f}\n{name}_shifted_f1_99={chance[SHIFTS * 99 // 100]:.3f}")
    for record, (matched, found, felt) in zip(records, counts):
        print(f"{name}_{record.path.name.split('.')[0]}={matched} matched, {found} found, {felt} felt")

    # The same stretches of signal, analysed from their own start and as part of the whole.
    fresh = within = 0
    for record, (movements, end_s) in zip(records, results):
        for from_s in range(FIRST_S, int(end_s) - FIRST_S, FIRST_S):
            started = record.detect(*options, "--from", from_s, "--to", from_s + FIRST_S + 10)[0]
            fresh += sum(start < from_s + FIRST_S for start, _ in started)
            within += sum(from_s <= start < from_s + FIRST_S for start, _ in movements)
    print(f"{name}_start_ratio={fresh / within:.3f}")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    records = read_records(Path(sys.argv[1]))
    report("all", records)
    print(f"all_left_out_f1={left_out_f1(records):.3f}")
    report("accelerometers", records, "--channels", ACCELEROMETERS)


if __name__ == "__main__":
    main()
