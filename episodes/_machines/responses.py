"""The ways in which a quantity follows a machine's state. Each gives one value for each step."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from episodes._arrays import Floats
from episodes._machines.schedule import Schedule
from episodes._machines.signals import (
    coloured_noise,
    delayed,
    first_order,
    log_uniform,
    moving_average,
    second_order,
    waveform,
)


@dataclass(frozen=True, eq=False)
class Plant:
    """What the channels of one subsystem share."""

    rng: Generator
    schedule: Schedule
    length: float
    """Steps in a typical episode."""
    time_constant: float
    variability: float
    """How much two visits to one state differ."""
    involvement: float
    """The share of states in which a given quantity takes part."""
    activity: Floats
    """For each state, how vigorous it is; 0 for a rest."""
    finish: Floats
    """For each state, the share of a visit after which its move is over."""
    gait: Floats
    """For each step, the cycles of the shared rhythm so far."""
    profile: int
    """Which of `_PROFILES` moves follow."""

    @property
    def steps(self) -> int:
        return len(self.gait)

    def involved(self) -> Floats:
        """For each visit, 1 if this quantity takes part, else 0."""
        chosen = self.rng.random(self.schedule.size) < self.involvement
        chosen[self.rng.choice(self.schedule.states)] = True
        return 1.0 * chosen[self.schedule.states]

    def values(self) -> Floats:
        """For each visit, a value that its state decides, up to the variability."""
        states = self.schedule.states
        values = self.rng.normal(size=self.schedule.size)[states]
        if self.rng.random() < 0.25:
            values = np.round(values * 1.3)
        elif self.rng.random() < 0.25:
            values = values**3
        if self.rng.random() < 0.3:
            values = np.abs(values)
        return values * (1 + self.variability * self.rng.normal(size=len(states)))

    def vigour(self) -> Floats:
        """For each visit, its state's activity as this quantity feels it."""
        own = np.exp(self.rng.normal(0, 0.6, self.schedule.size))
        return (self.activity * own)[self.schedule.states]

    def lagged(self, by_visit: Floats) -> Floats:
        """The response of a random linear system to a value for each visit."""
        values = self.schedule.hold(by_visit)
        lag, draw = self.time_constant * np.exp(self.rng.normal(0, 0.7)), self.rng.random()
        if draw < 0.5:
            return first_order(values, lag)
        if draw < 0.75:
            return second_order(values, 5 * lag, self.rng.uniform(0.15, 0.9))
        return delayed(moving_average(values, 2 * lag), lag)

    def noise(self, shortest: float, longest: float) -> Floats:
        """Low-pass noise with a time constant between these shares of an episode."""
        time_constant = self.length * log_uniform(self.rng, shortest, longest)
        return coloured_noise(self.rng, self.steps, time_constant)


_PROFILES: tuple[Callable[[Floats], Floats], ...] = (
    lambda done: done,
    lambda done: done * done * done * (10 + done * (6 * done - 15)),  # Minimum jerk.
    lambda done: done * done * (3 - 2 * done),
    lambda done: 1 - (1 - done) ** 2,
)
PROFILES = len(_PROFILES)


def flag(plant: Plant) -> Floats:
    """On in some states: throughout, as a pulse, once a goal is reached, or chattering."""
    rng, schedule = plant.rng, plant.schedule
    if rng.random() < 0.5:
        chosen = rng.random(schedule.size) < rng.uniform(0.1, 0.5)
    else:
        chosen = (
            np.arange(schedule.size) + rng.integers(schedule.size)
        ) % schedule.size < rng.integers(1, 2 + schedule.size // 2)
    on, draw = schedule.hold(chosen[schedule.states]), rng.random()
    if draw < 0.1:
        return on * (schedule.elapsed <= max(1, plant.length * log_uniform(rng, 0.01, 0.3)))
    if draw < 0.2:
        return on * (schedule.progress > rng.uniform(0.2, 0.9))
    if draw < 0.28:
        return on * (plant.noise(0.01, 0.2) > rng.normal(-0.5, 0.7))
    if draw < 0.32:
        return on * (plant.gait % 1 < rng.uniform(0.2, 0.8))
    return on


def setpoint(plant: Plant) -> Floats:
    """A command or a mode number, which is exact."""
    if plant.rng.random() < 0.3:
        return plant.schedule.hold(
            plant.rng.permutation(plant.schedule.size)[plant.schedule.states]
        )
    return plant.schedule.hold(_kept(plant.values(), plant.involved()))


def counter(plant: Plant) -> Floats:
    return plant.schedule.hold(
        np.cumsum(plant.schedule.states == plant.rng.choice(plant.schedule.states))
    )


def level(plant: Plant) -> Floats:
    values, involved = plant.values(), plant.involved()
    return plant.lagged(values * involved if plant.rng.random() < 0.6 else _kept(values, involved))


def integral(plant: Plant) -> Floats:
    """A position, an angle or a fill level, whose rate the state sets."""
    rate = plant.lagged(plant.values() * plant.involved())
    if plant.rng.random() < 0.4:
        return np.cumsum(rate)
    return np.cumsum(rate - rate.mean())


def move(plant: Plant) -> Floats:
    """A joint that goes from point to point, and waits where it is not involved."""
    schedule = plant.schedule
    targets = _kept(plant.values(), plant.involved() * (plant.activity[schedule.states] > 0))
    origins = np.r_[
        targets[0] + plant.rng.normal() * (plant.activity[schedule.states[0]] > 0), targets[:-1]
    ]
    done = np.minimum(schedule.progress / schedule.hold(plant.finish[schedule.states]), 1)
    return schedule.hold(origins) + schedule.hold(targets - origins) * _PROFILES[plant.profile](
        done
    )


def teleoperated(plant: Plant) -> Floats:
    """A position that a person steers: hesitant, and with corrections."""
    rng, vigour = plant.rng, plant.vigour() * (plant.involved() + 0.05)
    aim = plant.schedule.hold(plant.values() * vigour) * np.sin(
        np.pi * plant.schedule.progress
    ) ** rng.choice([0, 1, 2])
    speed = aim * np.exp(rng.uniform(0, 0.8) * plant.noise(0.05, 0.4))
    speed += rng.uniform(0.1, 1) * plant.schedule.hold(vigour) * plant.noise(0.04, 0.3)
    speed = moving_average(speed, plant.length * rng.uniform(0, 0.2))
    return first_order(np.r_[0, speed], plant.length * log_uniform(rng, 2, 30))[1:]


def oscillation(plant: Plant) -> Floats:
    """A limb in a gait, or a stroke of a tool: each state has its own waveform and posture."""
    rng, schedule = plant.rng, plant.schedule
    values = plant.lagged(plant.values()) * rng.uniform(0, 1.5) * (rng.random() < 0.8)
    wobble = 1 + plant.variability * 0.6 * plant.noise(0.1, 0.6)
    for share in range(2):
        sizes = plant.vigour() * (rng.random(schedule.size) < (0.9, 0.4)[share])[schedule.states]
        envelope = moving_average(schedule.hold(sizes), 2 * plant.time_constant)
        values = values + envelope * wobble * waveform(rng, plant.gait, int(rng.integers(1, 6)))
    return values


def repetition(plant: Plant) -> Floats:
    """A stroke that is made a few times in each visit, out from a rest posture and back."""
    rng, schedule = plant.rng, plant.schedule
    cycle = plant.gait.astype(np.intp)
    duty = np.where(rng.random(schedule.size) < 0.4, rng.uniform(0.5, 1, schedule.size), 1)
    phase = np.minimum((plant.gait - cycle) / schedule.hold(duty[schedule.states]), 1)
    stroke = schedule.hold(plant.values()) * np.sin(np.pi * phase) ** 2
    for order in range(1, int(rng.integers(2, 5))):
        sizes = plant.values() * rng.uniform(0.2, 1) / order
        stroke += schedule.hold(sizes) * np.sin(np.pi * phase) * np.sin(np.pi * (order + 1) * phase)
    if rng.random() < 0.3:  # A jab or a kick: a brief spike in each cycle.
        stroke = stroke * np.abs(stroke) / (np.abs(stroke).max() + 1e-9)
    sizes = np.exp(plant.variability * 0.5 * rng.normal(size=cycle[-1] + 1))[cycle]
    posture = schedule.hold(plant.values()) * rng.uniform(0, 1) * (rng.random() < 0.7)
    values = stroke * sizes * schedule.hold(plant.vigour() + 0.05) + posture
    return moving_average(values, plant.length * rng.uniform(0.01, 0.08))


def vibration(plant: Plant) -> Floats:
    """Noise whose size or bandwidth depends on the state."""
    rng = plant.rng
    values = np.abs(plant.lagged(plant.vigour() + log_uniform(rng, 0.01, 0.5))) * plant.noise(
        0.001, 0.1
    )
    if rng.random() < 0.3:
        values += plant.schedule.hold(plant.involved()) * plant.noise(0.001, 0.2)
    if rng.random() < 0.2:
        values = np.abs(values)
    return values + rng.uniform(0, 2) * (rng.random() < 0.6) * plant.lagged(plant.values())


def contact(plant: Plant) -> Floats:
    """A force or a current: nothing in free motion, uneven under load."""
    rng = plant.rng
    load = plant.values() * plant.involved()
    shape = 1 + rng.uniform(0.1, 0.8) * plant.noise(0.03, 0.5)
    if rng.random() < 0.4:
        shape *= plant.schedule.progress ** rng.uniform(0.3, 2)
    return first_order(plant.schedule.hold(load) * shape, plant.time_constant / 2)


def template(plant: Plant) -> Floats:
    """A smooth curve of its own for each state, the same at every visit."""
    rng, schedule = plant.rng, plant.schedule
    involved, values = plant.involved(), np.zeros(plant.steps)
    for order in range(1, int(rng.integers(2, 5))):
        values += schedule.hold(plant.values() * involved / order) * np.sin(
            np.pi * order * schedule.progress
        )
    return moving_average(values + rng.uniform(0, 1.5) * move(plant), 2 * plant.time_constant)


def transient(plant: Plant) -> Floats:
    """An inrush current, an impact or a ringing when a state begins, or a timer within it."""
    rng, schedule = plant.rng, plant.schedule
    sizes, draw = schedule.hold(plant.values() * plant.involved()), rng.random()
    if draw < 0.2:
        return np.abs(sizes) * schedule.elapsed
    decay = max(1, plant.length * log_uniform(rng, 0.02, 0.5))
    values = sizes * np.exp(-schedule.elapsed / decay)
    if draw < 0.5:
        values *= np.cos(schedule.elapsed * min(2.5, rng.uniform(2, 10) / decay))
    return values + rng.random() * (rng.random() < 0.5) * level(plant)


def process(plant: Plant) -> Floats:
    """A temperature or a pressure, which takes most of an episode to settle."""
    targets = plant.schedule.hold(_kept(plant.values(), plant.involved()))
    slow = first_order(targets, plant.length * log_uniform(plant.rng, 0.1, 2))
    if plant.rng.random() < 0.4:  # A heater, a pump or a valve at its limit.
        slow = slew_limited(
            plant.schedule,
            targets[plant.schedule.starts],
            plant.length * log_uniform(plant.rng, 0.1, 1),
        )
    return first_order(slow, plant.time_constant)


def slew_limited(schedule: Schedule, targets: Floats, steps_per_unit: float) -> Floats:
    """Move at a constant rate to each visit's target, and stay there."""
    origins = [targets[0] * 0.5]
    for target, reach in zip(
        targets[:-1].tolist(), (schedule.durations / steps_per_unit).tolist(), strict=False
    ):
        origins.append(origins[-1] + min(max(target - origins[-1], -reach), reach))
    start, reach_by_step = schedule.hold(np.array(origins)), schedule.elapsed / steps_per_unit
    return start + np.clip(schedule.hold(targets) - start, -reach_by_step, reach_by_step)


def _kept(values: Floats, changed: Floats) -> Floats:
    """Where `changed` is 0, the value before."""
    return values[np.maximum.accumulate(np.where(changed > 0, np.arange(len(values)), 0))]


RESPONSES: dict[str, Callable[[Plant], Floats]] = {
    each.__name__: each
    for each in (
        flag,
        setpoint,
        counter,
        level,
        integral,
        move,
        teleoperated,
        oscillation,
        repetition,
        vibration,
        contact,
        template,
        transient,
        process,
    )
}
EXACT = frozenset({"flag", "setpoint", "counter"})
"""Responses that the controller knows, as opposed to those that a sensor measures."""
POSITIONS = frozenset({"integral", "move", "teleoperated"})
"""Responses that are measured precisely, and often logged with their rates."""
