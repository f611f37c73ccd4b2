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
    drift = filtered_noise(chance, count, np.exp(-np.arange(100) / log_uniform(chance, 3, 30)))
    phase = np.cumsum(2 * np.pi / chance.uniform(2.7, 9) * chance.normal(1, .2, count))
    level = (drift * log_uniform(chance, .008, .06) + np.sin(phase) * log_uniform(chance, .002, .06)
             + chance.standard_t(5, count) * log_uniform(chance, .002, .025))
    if chance.random() < .08:  # A fetus may have almost no variability.
        level *= chance.uniform(0, .2)
    elif chance.random() < .3:  # The vagus slows a heart within a beat, and lets it go over several.
        surges = chance.exponential(chance.uniform(.02, .07), count) * (chance.random(count) < .15)
        level += np.convolve(surges, np.exp(-np.arange(20) / chance.uniform(.7, 4)))[:count]
    for _ in range(chance.poisson(count / 150)):
        start, depth = chance.uniform(0, count), chance.choice([-.25, .8]) * chance.uniform(.3, 1)
        end = start + log_uniform(chance, 5, 60)
        fall, rise = (log_uniform(chance, 1.5 if depth > 0 else 2.5, 12) for _ in range(2))
        level += depth / 2 * (np.tanh((beat - start) / fall) - np.tanh((beat - end) / rise))
    return np.asarray(chance.uniform(.38, .5) * np.exp(level))


def filtered_noise(chance: Chance, count: int, response: Floats) -> Floats:
    """Normal, of unit variance."""
    noise = chance.normal(size=count + len(response) - 1)
    return np.convolve(noise, response / np.linalg.norm(response), 'valid')


def with_jumps(swing: Floats, jump: float) -> Floats:
    """Scaled so that one step in ten is over `jump`, and then softly limited.

    The vagus can lengthen an interval much more than its absence can shorten one.
    """
    swing = swing - np.median(swing)
    swing *= jump / np.quantile(np.abs(np.diff(swing)), .9)
    limit = np.where(swing > 0, .45, .24)
    return np.asarray(limit * np.tanh(swing / limit))


def sinus_arrhythmia(chance: Chance, count: int) -> Floats:
    """Logarithms of the factors by which vagal tone changes each interval."""
    period, lag = log_uniform(chance, 2.4, 7), np.arange(40)
    kind = chance.choice(['breaths', 'resonance', 'surges'], p=[.55, .3, .15])
    if kind == 'breaths':
        pace = np.exp(chance.normal(0, log_uniform(chance, .04, .35), count))
        phase = np.cumsum(2 * np.pi / period * pace)
        swing = np.sin(phase) + log_uniform(chance, .03, .5) * np.sin(2 * phase + chance.uniform(0, 7))
    elif kind == 'resonance':
        ringing = np.cos(2 * np.pi * lag / period) * chance.uniform(.5, .92) ** lag
        swing = filtered_noise(chance, count, ringing)
    else:
        surges = chance.gamma(3, size=count) * (chance.random(count) < 1.2 / period)
        swing = np.convolve(surges, np.exp(-lag / chance.uniform(.5, 3)))[:count]
    swing = (swing - swing.mean()) / swing.std()
    if chance.random() < .3:  # A wandering pacemaker changes between two rates.
        swing = np.tanh(chance.uniform(1, 3) * (swing - chance.uniform(-.5, .8)))
    swing = np.exp(log_uniform(chance, .03, .5) * swing)  # Long intervals vary more than short ones.
    depth = np.exp(log_uniform(chance, .06, .45) * filtered_noise(chance, count, np.exp(-lag / 12)))
    swing = (swing - np.quantile(swing, chance.uniform(.1, .5))) * depth
    swing += log_uniform(chance, .05, .4) * swing.std() * chance.normal(size=count)
    return with_jumps(swing, chance.uniform(.08, .33))


class Focus:
    """An ectopic focus: how early it fires, and whether it resets the sinus node."""

    def __init__(self, chance: Chance, latest: float) -> None:
        self.chance = chance
        self.coupling = chance.uniform(.48, latest)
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
        repeats = int(log_uniform(chance, 4, 80 if beats == 1 else 20))
        return [beat for _ in range(repeats) for beat in focus.fire(beats) + between]
    if kind == 'run':
        return focus.fire(int(log_uniform(chance, 3, 40)))
    long = (float(chance.choice([2, chance.uniform(1.3, 2), chance.uniform(2, 3.2)])), False)
    if kind == 'long':
        return [long]
    if kind == 'block':
        return [(min(long[0], 2), False)] * int(log_uniform(chance, 2, 40))
    return ([long] + [(1., False)] * int(chance.integers(1, 5))) * int(chance.integers(2, 6))


def simulate(chance: Chance, count: int, swing: Floats | None = None) -> tuple[Floats, Flags]:
    """Intervals in seconds, NaN where lost, and whether each ends in a premature beat.

    `swing` is a sinus arrhythmia. Ectopic beats keep their coupling interval through it, and are
    earlier than most of its short intervals, since timing could not show them otherwise.
    """
    foci = [Focus(chance, .93 if swing is None else .8) for _ in range(chance.integers(1, 4))]
    spacing = log_uniform(chance, 1.5, 600) if swing is None else log_uniform(chance, 6, 600)
    beats: list[tuple[float, bool]] = []
    while len(beats) < count:
        beats += [(1., False)] * int(chance.geometric(1 / spacing))
        beats += disturbance(chance, foci[chance.integers(len(foci))])
    shares, premature = np.array(beats[:count]).T
    if swing is not None:
        shares *= np.exp(swing * np.where(premature > 0, .2, 1))
    jitter = np.diff(chance.normal(size=count + 1)) * log_uniform(chance, .0003, .008)
    intervals = sinus(chance, count) * shares + jitter
    intervals[chance.random(count) < chance.choice([0, 0, .01, .08])] = np.nan
    return intervals, premature > 0


def real_swing(intervals: Floats, premature: Flags) -> Floats:
    """A record's sinus intervals against their running median, as logarithms."""
    sinus_only = np.log(intervals[~(premature | np.roll(premature, 1))])
    around = np.lib.stride_tricks.sliding_window_view(np.pad(sinus_only, 15, 'reflect'), 31)
    swing = sinus_only - np.median(around, 1)
    return np.asarray(swing[np.abs(swing) < .3])


def varied(chance: Chance, intervals: Floats, premature: Flags) -> list[Floats]:
    """A record with its deviations made smaller and larger, and with some sinus arrhythmia."""
    median, reach = np.median(intervals), np.where(premature, .2, 1)
    return [median * (intervals / median) ** power
            * np.exp(depth * reach * sinus_arrhythmia(chance, len(intervals)))
            for power, depth in ((.8, .1), (1.2, .1), (1, .3))]
