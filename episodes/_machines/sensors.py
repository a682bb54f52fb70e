"""What measuring and logging do to a quantity, and channels that follow no behaviour."""

import numpy as np
from numpy.random import Generator

from episodes._arrays import Array, Floats
from episodes._machines.signals import (
    coloured_noise,
    first_order,
    log_uniform,
    standardised,
    waveform,
)


def measured(rng: Generator, values: Floats, length: float, noise: float, faults: float) -> Floats:
    """Add white noise of deviation `noise`, and each fault with the chance `faults`."""
    steps = len(values)
    white = rng.standard_normal(steps) if rng.random() < 0.85 else rng.standard_t(3, steps)
    if rng.random() < 0.25:  # Noise that comes and goes.
        white *= np.exp(
            rng.uniform(0, 0.7) * coloured_noise(rng, steps, length * log_uniform(rng, 0.03, 1))
        )
    values = values + noise * white
    saturated, wrapped, spiked, lost, rounded, slow = rng.random(6) < faults * np.array(
        [0.5, 0.3, 0.5, 0.3, 1.5, 1]
    )
    if saturated:
        values = np.minimum(values, np.quantile(values, rng.uniform(0.5, 0.95)))
    if wrapped:
        values = (values + rng.normal()) % rng.uniform(2, 5)
    if spiked:
        values = values + (
            rng.random(steps) < log_uniform(rng, 0.05, 3) / length
        ) * rng.exponential(log_uniform(rng, 0.5, 10), steps)
    if lost:  # A range sensor that gets no echo.
        values = np.where(
            coloured_noise(rng, steps, length * log_uniform(rng, 0.005, 0.1)) > rng.uniform(1, 2.5),
            values.max(),
            values,
        )
    if rounded:
        values = quantised(rng, values, log_uniform(rng, 0.01, 0.6))
    if slow:
        values = held(rng, values, length * log_uniform(rng, 0.02, 0.4))
    return values


def blemishes(rng: Generator, steps: int, length: float) -> Floats:
    """Small bumps, steps and corners at random times: friction, backlash, a controller's trim."""
    times = rng.random(steps) < min(0.3, log_uniform(rng, 0.3, 5) / length)
    kicks = times * rng.laplace(size=steps) * log_uniform(rng, 0.003, 0.12)
    decay = max(1, length * log_uniform(rng, 0.01, 2))
    values = first_order(np.r_[0, kicks], decay) * decay
    return first_order(values, length * log_uniform(rng, 0.001, 0.2))[1:]


def logged(rng: Generator, values: Floats, length: float) -> Floats:
    """What the logger does to all channels at once. `values` has the shape (channels, steps)."""
    steps = values.shape[1]
    rows = np.arange(steps)
    if length > 30 and rng.random() < 0.07:  # It runs faster than anything is updated.
        rows = held(rng, rows, log_uniform(rng, 2, length / 6))
    elif length > 10 and rng.random() < 0.2:  # Some samples come late, and the one before repeats.
        late = rng.random(steps) < min(0.3, log_uniform(rng, 0.2, 10) / length)
        rows = np.maximum.accumulate(np.where(late, 0, rows))
    values = values[:, rows]
    if rng.random() < 0.2:  # Filters and sensors take a moment to settle after the start.
        settling = np.exp(-np.arange(steps) / max(0.5, length * log_uniform(rng, 0.005, 0.08)))
        for row in values:
            if rng.random() < 0.5 and len(np.unique(row[:: steps // 40 + 1])) > 8:
                row += settling * rng.normal(0, 1.5) * row.std()
    return values


def quantised(rng: Generator, values: Floats, quantum: float) -> Floats:
    return np.floor(values / quantum + rng.random()) * quantum


def held(rng: Generator, values: Array, period: float) -> Array:
    """Sample about every `period` steps, and repeat each sample until the next."""
    if period <= 1:
        return values
    gaps = period * np.exp(
        rng.normal(0, rng.choice([0, 0, 0.05, 0.3]), int(len(values) / period * 1.5) + 3)
    )
    samples = np.r_[0, np.cumsum(gaps).astype(np.int64)]
    samples = samples[samples < len(values)]
    return np.repeat(values[samples], np.diff(samples, append=len(values)))


def background(rng: Generator, steps: int, length: float, kind: int) -> Floats:
    """A channel of one of `BACKGROUNDS` kinds, in which no behaviour shows."""
    time, white = np.arange(steps), rng.standard_normal(steps)
    match kind:
        case 0 | 1:
            return (
                white,
                rng.random(steps),
                rng.standard_t(3, steps),
                rng.exponential(size=steps),
            )[rng.integers(4)]
        case 2 | 3:
            slow = coloured_noise(rng, steps, min(length * log_uniform(rng, 0.01, 2), steps / 8))
            return slow + white * log_uniform(rng, 0.003, 1) * (rng.random() < 0.5)
        case 4:
            return standardised(np.cumsum(white)) + rng.standard_normal(steps) * rng.choice(
                [0, 0, 0.03, 0.3]
            )
        case 5:  # A battery that drains, or a motor that warms up.
            drift = standardised(np.expm1(rng.normal(0, 1.2) * time / steps) + 1e-9 * time)
            drift += white * log_uniform(rng, 0.003, 1) * (rng.random() < 0.5)
            return (
                quantised(rng, drift, log_uniform(rng, 0.05, 0.9)) if rng.random() < 0.7 else drift
            )
        case 6:  # The last digit of a steady reading.
            return quantised(
                rng, coloured_noise(rng, steps, log_uniform(rng, 0.1, 2)), rng.uniform(1, 4)
            )
        case 7:
            return held(
                rng,
                coloured_noise(rng, steps, length * log_uniform(rng, 0.001, 1)),
                max(2, min(length * log_uniform(rng, 0.03, 1), steps / 12)),
            )
        case 8:
            return 1.0 * (rng.random(steps) < log_uniform(rng, 0.02, 0.5))
        case 9:  # A steady reading with a coarse last digit.
            return quantised(
                rng,
                coloured_noise(rng, steps, length) * 0.3 + white * log_uniform(rng, 0.2, 1),
                rng.uniform(0.3, 2),
            )
        case _:
            period = max(2.5, min(length * log_uniform(rng, 0.05, 4), steps / 4))
            phase = time / period + rng.random()
            wave = (
                phase % 1
                if rng.random() < 0.1
                else waveform(rng, phase, int(rng.choice([1, 1, 2, 3])))
            )
            return wave + white * log_uniform(rng, 0.003, 0.5) * (rng.random() < 0.7)


BACKGROUNDS = 12
