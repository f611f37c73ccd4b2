"""Usage: python.py LEADS.edf

Prints the CPU seconds of ctg-fhr on the file and of ctg.fhr() on its samples, and the MiB by which
10,000 calls raise the memory in use.
"""

import resource
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

import ctg


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def resident_mib() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def time_both(path: str) -> tuple[float, float]:
    """The least of several runs, made by turns because a machine's pace drifts."""
    leads = np.ascontiguousarray(ctg.read(path).drop(columns="time_s"))
    tool_s, array_s = [], []
    for _ in range(15):
        start_s = children_cpu_s()
        subprocess.run(["ctg-fhr", "--beats", path], check=True, stdout=subprocess.DEVNULL)
        tool_s.append(children_cpu_s() - start_s)
        start_s = time.process_time()
        ctg.fhr(leads, rate=1000, source="abdominal", beats=True)
        array_s.append(time.process_time() - start_s)
    return min(tool_s), min(array_s)


def make_calls(count: int) -> None:
    """Of an array, a table and a file, with warnings, and one that fails."""
    rates = 140 + 5 * np.sin(np.arange(240) / 9)
    for _ in range(count // 4):
        trace = ctg.fhr(rates, rate=4, source="trace")
        ctg.events(trace, summary=True, quiet=True)
        ctg.hrv("leads.beats.csv", quiet=True)
        with suppress(ctg.InputError):
            ctg.fhr(rates, rate=4)


def main(path: str) -> None:
    make_calls(10_000)  # The interpreter takes memory in steps of 1 MiB, until it has settled.
    before_mib = resident_mib()
    make_calls(10_000)
    growth_mib = resident_mib() - before_mib
    print(*time_both(path), growth_mib)


if __name__ == "__main__":
    main(sys.argv[1])
