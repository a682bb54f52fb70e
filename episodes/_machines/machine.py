"""One random machine, and a recording of it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from episodes._arrays import Floats, Ints
from episodes._machines.responses import EXACT, POSITIONS, PROFILES, RESPONSES, Plant
from episodes._machines.schedule import Schedule, random_schedule, with_routines, with_substeps
from episodes._machines.sensors import BACKGROUNDS, background, blemishes, logged, measured
from episodes._machines.signals import coloured_noise, delayed, log_uniform, standardised
from episodes._machines.styles import STYLES, Style

STILL = "still"
"""The style of a recording in which nothing happens."""
_STILL_SHARE = 1.3


@dataclass(frozen=True, eq=False)
class Recording:
    values: Floats
    """Shape (channels, steps)."""
    boundaries: Ints
    states: Ints
    """For each episode, the behaviour."""
    style: str


def random_recording(
    rng: Generator, steps: int, length: float, channels: int, style: str | None = None
) -> Recording:
    """A new machine whose episodes last about `length` steps. `style` is in STYLES, or STILL."""
    if style is None:
        shares = np.array([*(each.share for each in STYLES.values()), _STILL_SHARE])
        style = str(rng.choice([*STYLES, STILL], p=shares / shares.sum()))
    if style == STILL:
        values = logged(rng, np.array(_backgrounds(rng, steps, length, channels)), length)
        return Recording(values, np.empty(0, np.int64), np.zeros(1, np.int64), style)

    family = STYLES[style]
    idle = int(
        rng.binomial(channels - 1, rng.choice([0, 0, 0.1, 0.3, 0.8], p=[0.2, 0.2, 0.3, 0.23, 0.07]))
    )
    others = int(rng.binomial(channels - idle - 1, rng.uniform(0.1, 0.5))) * (
        rng.random() < family.bystanders
    )
    schedule = _schedule(rng, family, steps, length)
    rows = _subsystem(rng, family, schedule, channels - idle - others)
    rows += _backgrounds(rng, steps, length, idle)
    while others:
        size, other = int(rng.integers(1, min(others, 3) + 1)), STYLES["any"]
        pace = max(3, length * log_uniform(rng, 0.3, 8))
        rows += _subsystem(rng, other, _schedule(rng, other, steps, pace), size)
        others -= size
    values = logged(rng, np.array(rows), length)

    errors = rng.normal(0, family.label_error * rng.random() * length, len(schedule.states) - 1)
    room = np.minimum(schedule.durations[1:], schedule.durations[:-1]) // 3
    boundaries = schedule.starts[1:] + np.clip(np.round(errors), -room, room).astype(np.int64)
    return Recording(values, boundaries, schedule.states, style)


def _schedule(rng: Generator, style: Style, steps: int, length: float) -> Schedule:
    order = style.orders[rng.integers(len(style.orders))]
    return random_schedule(
        rng, steps, length, order, rng.uniform(*style.jitter), rng.uniform(*style.inequality)
    )


def _backgrounds(rng: Generator, steps: int, length: float, channels: int) -> list[Floats]:
    shares = rng.dirichlet(np.full(BACKGROUNDS, rng.choice([0.03, 0.5])))
    rows = [
        background(rng, steps, length, kind) for kind in rng.choice(BACKGROUNDS, channels, p=shares)
    ]
    if channels > 1 and rng.random() < 0.25:  # One cause, seen by several sensors.
        for index in range(1, int(rng.integers(2, channels + 1))):
            rows[index] = rows[0] + rows[0].std() * log_uniform(
                rng, 0.003, 0.5
            ) * rng.standard_normal(steps)
    return rows


def _plant(rng: Generator, style: Style, schedule: Schedule, length: float) -> Plant:
    size, steps = schedule.size, int(schedule.durations.sum())
    variability = style.variability * rng.random()
    periods = (
        length
        * log_uniform(rng, *style.period)
        * np.exp(rng.normal(0, rng.uniform(0.1, 0.45), size))
    )
    pace = 1 + variability * 0.4 * coloured_noise(rng, steps, length / 3)
    cycles = schedule.durations / np.maximum(periods, 2.5)[schedule.states]
    if rng.random() < 0.6:  # Behaviours change only between cycles.
        cycles, pace = np.maximum(np.round(cycles), 1), np.ones(steps)
    return Plant(
        rng,
        schedule,
        length,
        time_constant=length * log_uniform(rng, *style.lag),
        variability=variability,
        involvement=rng.uniform(0.25, 1),
        activity=np.exp(rng.normal(0, 0.7, size)) * (rng.random(size) < 0.8),
        finish=np.where(rng.random(size) < rng.choice([0, 0.3, 0.8]), rng.uniform(0.4, 1, size), 1),
        gait=np.cumsum(np.maximum(pace, 0.1) * schedule.hold(cycles / schedule.durations)),
        profile=int(rng.integers(PROFILES)),
    )


def _subsystem(rng: Generator, style: Style, schedule: Schedule, channels: int) -> list[Floats]:
    """Channels that follow one schedule."""
    length = float(schedule.durations.mean())
    plant = actions = _plant(rng, style, schedule, length)
    if style.routines:
        actions = _plant(rng, style, with_routines(rng, schedule), length)
    elif rng.random() < style.substeps:
        actions = replace(
            _plant(rng, style, with_substeps(rng, schedule), length),
            involvement=rng.uniform(0.1, 0.7),
        )
    names = list(style.responses)
    shares = rng.dirichlet(np.array(list(style.responses.values())) * rng.choice([0.1, 0.5]))
    detail, lateness = rng.uniform(0, 0.6), rng.choice([0, 0, 0.2, 0.5]) * (style.substeps > 0)
    detail = rng.uniform(0.7, 1.2) if style.routines else detail
    noise = log_uniform(rng, *style.noise) * (rng.random() < (0.9 if style.bystanders else 0.7))
    disturbance, faults = log_uniform(rng, *style.disturbance), 2 * style.faults * rng.random()
    restless = (
        schedule.hold(np.minimum(plant.activity[schedule.states], 2) + 0.05)
        if rng.random() < 0.5
        else 1.0
    )

    blemished = rng.choice([0, 0.3, 0.8]) * (style.bystanders > 0)

    exact: list[Floats] = []
    sensed: list[tuple[Floats, float]] = []
    while len(exact) + len(sensed) < channels:
        name = names[rng.choice(len(names), p=shares)]
        first = not (exact or sensed or style.routines)
        values = RESPONSES[name](actions if rng.random() < detail and not first else plant)
        for _ in range(4):
            if np.ptp(values) == 0:
                values = RESPONSES[name](plant)
        if rng.random() < lateness:
            values = delayed(values, rng.exponential(0.05 * length))
        if name in EXACT:
            exact.append(values)
            continue
        precision = 0.1 if name in POSITIONS else 1.0
        values = standardised(values)
        if rng.random() < 0.75 and style.bystanders:
            slow = (
                restless * plant.noise(0.03, 2)
                if precision == 1
                else plant.noise(0.2, 3) * 0.3 * (rng.random() < 0.4)
            )
            values = values + disturbance * np.exp(rng.normal(0, 0.5)) * slow
        if rng.random() < blemished:
            values = values + blemishes(rng, len(values), length) * (
                0.3 if name in POSITIONS else 1
            )
        sensed.append((values, precision))
        rates = rng.choice(3, p=[0.55, 0.3, 0.15] if name in POSITIONS else [0.9, 0.1, 0])
        for _ in range(rates):
            values = standardised(np.diff(values, prepend=2 * values[0] - values[1]))
            sensed.append((values, 1.0))
    sensed = sensed[: channels - len(exact)]
    rows = _coupled(rng, [values for values, _ in sensed])
    return exact + [
        measured(rng, values, length, noise * precision * np.exp(rng.normal(0, 0.6)), faults)
        for values, (_, precision) in zip(rows, sensed, strict=True)
    ]


def _coupled(rng: Generator, rows: list[Floats]) -> list[Floats]:
    """Quantities seen in another frame, through kinematics, or by more than one sensor."""
    if len(rows) < 2 or rng.random() < 0.5:
        return rows
    mixing = rng.normal(0, rng.uniform(0.1, 0.8), (len(rows), len(rows)))
    mixing *= rng.random(mixing.shape) < min(1, 3 / len(rows))
    mixed = (np.eye(len(rows)) + mixing) @ np.array(rows)
    if rng.random() < 0.4:
        copies = rng.random(len(rows)) < 0.4
        mixed[copies] = mixed[rng.integers(len(rows))] + 0.1 * rng.random() * mixed[copies]
    if rng.random() < 0.3:
        mixed = np.sin(mixed * rng.uniform(0.2, 0.7) + rng.uniform(0, 7, (len(rows), 1)))
    return [standardised(row) for row in mixed]
