"""Simulated logs that anyone can cut by eye. Each takes a generator, and gives values and truth."""

import numpy as np
from scipy.signal import butter, lfilter, sosfilt


def _lengths(rng, count, mean):
    return rng.integers(mean * 6 // 10, mean * 14 // 10, count)


def _steps(rng, levels, mean, noise):
    lengths = _lengths(rng, len(levels), mean)
    values = np.repeat(np.array(levels, float).reshape(len(levels), -1), lengths, axis=0)
    return values + rng.normal(0, noise, values.shape), np.cumsum(lengths)[:-1]


def one_step(rng):
    return _steps(rng, [0, 1], rng.choice([40, 300, 3000]), 0.1)


def small_step(rng):
    return _steps(rng, [(0, 1, 5), (0, 1, 10), (0, 0.2, 1.5)][rng.integers(3)], 200, 0.02)


def staircase(rng):
    return _steps(rng, range(6), 150, 0.05)


def drive(rng):
    """Rest, forward, a turn on the spot, an arc."""
    return _steps(rng, [(0, 0), (0.5, 0), (0, 0.8), (0.3, 0.4)], 130, 0.01)


def held(rng):
    values, true = _steps(rng, [(0, 0), (0.5, 0), (0, 0.8), (0.3, 0.4), (0, 0)], 120, 0.02)
    repeats = rng.choice([4, 5, 10, 20])
    return np.repeat(values, repeats, axis=0), true * repeats


def ramps(rng):
    slopes, true = _steps(rng, [1, -1, 0, 0.5][: rng.integers(2, 5)], 300, 0)
    return np.cumsum(slopes, axis=0) + rng.normal(0, rng.choice([0, 1]), slopes.shape), true


def arm(rng):
    """Straight moves in joint space, without noise."""
    speeds, true = _steps(rng, rng.normal(size=(7, 6)), 300, 0)
    return np.cumsum(speeds, axis=0), true


def lagged(rng):
    values, true = _steps(rng, [0, 1, 0.3, -0.5, 0, 1], 250, 0)
    return lfilter([0.2], [1, -0.8], values, axis=0) + rng.normal(0, 0.02, values.shape), true


def vibration(rng):
    sizes, true = _steps(rng, [0.1, 1, 0.1, 1, 0.1], 400, 0)
    return sizes * rng.normal(size=(len(sizes), 2)), true


def swinging(rng):
    """Rest, an oscillation, rest, a faster one."""
    rates, true = _steps(rng, [0, 0.15, 0, 0.5], 500, 0)
    return (rates > 0) * np.sin(np.cumsum(rates, axis=0)) + rng.normal(0, 0.02, rates.shape), true


def many_steps(rng):
    return _steps(rng, rng.normal(size=(4, 3))[np.arange(60) % 4], rng.choice([20, 100]), 0.03)


def even_enum(rng):
    """Twelve or twenty numbered states, each held for just as long."""
    states = np.resize(rng.permutation(rng.choice([12, 20])), 48)
    return np.repeat(states, 60)[:, None].astype(float), np.arange(1, 48) * 60


def one_among_noise(rng):
    values, true = _steps(rng, [0, 1, 0, 2], 200, 0.1)
    return np.c_[values, rng.normal(size=(len(values), 30))], true


def unequal(rng):
    """From 30 steps to 1,500."""
    lengths = rng.permutation([30, 900, 60, 1500, 200, 40])
    values = np.repeat([0.0, 1, 0, 2, 1, 3], lengths)[:, None]
    return values + rng.normal(0, 0.03, values.shape), np.cumsum(lengths)[:-1]


def steps_on_a_trend(rng):
    values, true = _steps(rng, [0, 1, 0, 2, 1], 300, 0.03)
    return values + np.linspace(0, 4, len(values))[:, None], true


def lift(rng):
    """Up, wait, down, wait: the ramps pass levels at which nothing happens."""
    speeds, true = _steps(rng, [0, 1, 0, -1, 0, 1, 0, -1, 0], 150, 0)
    return np.cumsum(speeds, axis=0) + rng.normal(0, 0.3, speeds.shape), true


def wild_readings(rng):
    values, true = _steps(rng, [0, 1, 0, 2, 1], 300, 0.05)
    values[true - rng.integers(30, 150, 4), 0] += [9, -4, 30, 3]
    return values, true


CHANGES = [
    one_step, small_step, staircase, drive, held, ramps, arm, lagged, vibration, swinging,
    many_steps, even_enum, one_among_noise, unequal, steps_on_a_trend, lift, wild_readings,
]  # fmt: skip


def _shape(rng):
    return rng.choice([300, 2000, 10_000]), rng.choice([1, 3, 8])


def filtered_noise(rng):
    steps, channels = _shape(rng)
    sections = butter(rng.choice([1, 2, 4]), rng.choice([0.03, 0.1, 0.3]), output="sos")
    return sosfilt(sections, rng.normal(size=(steps + 300, channels)), axis=0)[300:]


def averaged_noise(rng):
    steps, channels = _shape(rng)
    width = rng.choice([5, 20, 50])
    return lfilter(np.ones(width), [1], rng.normal(size=(steps + width, channels)), axis=0)[width:]


def oscillation(rng):
    steps, channels = _shape(rng)
    phase = np.arange(steps)[:, None] * 2 * np.pi / min(rng.uniform(8, 200), steps / 6)
    return np.sin(phase + rng.random(channels) * 7) + rng.normal(
        0, rng.choice([0, 0.02, 0.2]), (steps, channels)
    )


def battery(rng):
    steps, _ = _shape(rng)
    volts = np.linspace(12.6, 12.6 - rng.uniform(0.04, 0.3), steps)
    return np.c_[
        (volts + rng.normal(0, rng.choice([0, 0.002]), steps)).round(2),
        rng.normal(0, 0.01, (steps, 2)),
    ]


def rest(rng):
    """Encoders that flicker, noisy currents, and a motor that warms up."""
    steps, channels = _shape(rng)
    warming = 30 + 2 * (1 - np.exp(-2 * np.arange(steps) / steps)) + rng.normal(0, 0.03, steps)
    return np.c_[
        rng.normal(0, 0.4, (steps, channels)).round(),
        rng.normal(size=(steps, channels)),
        warming.round(1),
    ]


def held_noise(rng):
    steps, channels = _shape(rng)
    return np.repeat(rng.normal(size=(steps // 5, channels)), rng.choice([3, 10]), axis=0)


def ramp(rng):
    steps, channels = _shape(rng)
    return np.linspace(0, 1, steps)[:, None] ** rng.choice([1, 2]) + rng.normal(
        0, rng.choice([0.001, 0.02]), (steps, channels)
    )


STEADY = [filtered_noise, averaged_noise, oscillation, battery, rest, held_noise, ramp]
