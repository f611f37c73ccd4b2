"""Series of beat intervals with known premature beats, for training and testing."""
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Chance = np.random.Generator


def log_uniform(chance: Chance, low: float, high: float) -> float:
    return float(np.exp(chance.uniform(np.log(low), np.log(high))))


def sinus(chance: Chance, count: int) -> Floats:
    """Seconds between beats: drift, breathing, accelerations and decelerations."""
    beat = np.arange(count)
    memory = np.exp(-np.arange(100) / log_uniform(chance, 3, 30))
    drift = np.convolve(chance.normal(size=count + 99), memory / np.linalg.norm(memory), 'valid')
    phase = np.cumsum(2 * np.pi / chance.uniform(2.7, 9) * chance.normal(1, .2, count))
    level = (drift * log_uniform(chance, .008, .06) + np.sin(phase) * log_uniform(chance, .002, .06)
             + chance.standard_t(5, count) * log_uniform(chance, .002, .025))
    if chance.random() < .3:  # The vagus slows a heart within a beat, and lets it go over several.
        surges = chance.exponential(chance.uniform(.02, .07), count) * (chance.random(count) < .15)
        level += np.convolve(surges, np.exp(-np.arange(20) / chance.uniform(.7, 4)))[:count]
    for _ in range(chance.poisson(count / 150)):
        start, depth = chance.uniform(0, count), chance.choice([-.25, .6]) * chance.uniform(.3, 1)
        end = start + chance.uniform(8, 60)
        level += depth / 2 * (np.tanh((beat - start) / chance.uniform(2.5, 12))
                              - np.tanh((beat - end) / chance.uniform(2.5, 12)))
    return np.asarray(chance.uniform(.38, .5) * np.exp(level))


class Focus:
    """An ectopic focus: how early it fires, and whether it resets the sinus node."""

    def __init__(self, chance: Chance) -> None:
        self.chance = chance
        self.coupling = chance.uniform(.48, .93)
        self.spread = log_uniform(chance, .01, .07)
        self.resets = chance.random() < .45
        self.recovery = chance.uniform(1, 1.25)
        self.repeats = chance.choice([0, .05, .4])
        self.second = chance.uniform(.5, 1.05)

    def after_run(self) -> float:
        return self.chance.uniform(1.15, 1.8)

    def fire(self, beats: int = 0) -> list[tuple[float, bool]]:
        """Intervals as shares of the sinus interval, and whether each ends in a premature beat."""
        early = min(self.coupling * self.chance.normal(1, self.spread), .95)
        beats = beats or int(self.chance.geometric(1 - self.repeats))
        if beats == 1 and not self.resets and early < .58 and self.chance.random() < .3:
            return [(early, True), (self.chance.uniform(1, 1.2) - early, False)]
        later = min(early * self.chance.uniform(.8, 1.1), .78)
        if beats == 2 and not self.resets:  # The second of a couplet need not be early at all.
            later = self.second * self.chance.normal(1, .05)
        shares = [early] + [later * self.chance.normal(1, self.spread) for _ in range(beats - 1)]
        pause = self.recovery * self.chance.normal(1, .03)
        if not self.resets:
            pause = (2 - early) * self.chance.normal(1, .03) if beats == 1 else self.after_run()
        return [(share, True) for share in shares] + [(pause, False)]


def disturbance(chance: Chance, focus: Focus) -> list[tuple[float, bool]]:
    kind = chance.choice(['single', 'pattern', 'run', 'long', 'block', 'dropping'],
                         p=[.8, .08, .03, .06, .015, .015])
    if kind == 'single':
        return focus.fire()
    if kind == 'pattern':
        between = [(1., False)] * int(chance.choice([0, 0, 1, 2]))
        beats = int(chance.choice([1, 1, 1, 2, 0]))
        return [beat for _ in range(chance.integers(3, 30)) for beat in focus.fire(beats) + between]
    if kind == 'run':
        return focus.fire(int(log_uniform(chance, 3, 40)))
    long = (float(chance.choice([2, chance.uniform(1.3, 2), chance.uniform(2, 3.2)])), False)
    if kind == 'long':
        return [long]
    if kind == 'block':
        return [(min(long[0], 2), False)] * int(log_uniform(chance, 2, 40))
    return ([long] + [(1., False)] * int(chance.integers(1, 5))) * int(chance.integers(2, 6))


def simulate(chance: Chance, count: int) -> tuple[Floats, Flags]:
    """Intervals in seconds, NaN where lost, and whether each ends in a premature beat."""
    foci = [Focus(chance) for _ in range(chance.integers(1, 4))]
    spacing = log_uniform(chance, 1.5, 600)
    beats: list[tuple[float, bool]] = []
    while len(beats) < count:
        beats += [(1., False)] * int(chance.geometric(1 / spacing))
        beats += disturbance(chance, foci[chance.integers(len(foci))])
    shares, premature = np.array(beats[:count]).T
    jitter = np.diff(chance.normal(size=count + 1)) * log_uniform(chance, .0003, .008)
    intervals = sinus(chance, count) * shares + jitter
    intervals[chance.random(count) < chance.choice([0, 0, .01, .08])] = np.nan
    return intervals, premature > 0
