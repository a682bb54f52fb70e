"""Filters and random signals. Times are in steps."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from episodes._arrays import Floats


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(low * (high / low) ** rng.random())


def standardised(values: Floats) -> Floats:
    return (values - values.mean()) / (values.std() + 1e-12)


def first_order(values: Floats, time_constant: float) -> Floats:
    """A first-order lag that starts at rest."""
    if time_constant < 0.3:
        return values
    pole = np.exp(-1 / time_constant)
    return lfilter([1 - pole], [1, -pole], values - values[0]) + values[0]


def second_order(values: Floats, period: float, damping: float) -> Floats:
    """An underdamped second-order lag that starts at rest."""
    speed = 2 * np.pi / max(period, 3)
    radius = np.exp(-damping * speed)
    poles = [1, -2 * radius * np.cos(speed * np.sqrt(1 - damping**2)), radius**2]
    return lfilter([sum(poles)], poles, values - values[0]) + values[0]


def moving_average(values: Floats, width: float) -> Floats:
    """Centred, so that a step becomes a ramp through the same place."""
    half = int(width / 2)
    if half < 1:
        return values
    sums = np.cumsum(np.r_[0, np.full(half, values[0]), values, np.full(half, values[-1])])
    return (sums[2 * half + 1 :] - sums[: -2 * half - 1]) / (2 * half + 1)


def delayed(values: Floats, steps: float) -> Floats:
    shift = min(int(steps), len(values))
    return np.concatenate([np.full(shift, values[0]), values[: len(values) - shift]])


def coloured_noise(rng: Generator, steps: int, time_constant: float) -> Floats:
    """Stationary low-pass noise of unit variance, of the first to the third order."""
    order = int(rng.integers(1, 4))
    settling = int(min(3 * time_constant, steps))
    values = np.r_[0, rng.standard_normal(steps + settling)]
    for _ in range(order):
        values = first_order(values, time_constant / order)
    return standardised(values[-steps:])


def waveform(rng: Generator, phase: Floats, harmonics: int) -> Floats:
    """A random periodic function of `phase`, which counts cycles."""
    grid = np.arange(129) / 128
    orders = np.arange(1, harmonics + 1)[:, None]
    sizes = rng.normal(size=orders.shape) / orders ** rng.uniform(0.5, 2)
    table = standardised(
        (sizes * np.sin(2 * np.pi * (orders * grid + rng.random(orders.shape)))).sum(0)
    )
    if rng.random() < 0.3:
        table = np.tanh(table * rng.uniform(1, 3) + rng.normal())
    place = (phase - np.floor(phase)) * 128
    below = np.minimum(place.astype(np.intp), 127)
    return table[below] + (place - below) * np.diff(table)[below]
