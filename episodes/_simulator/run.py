"""Running the simulation and recording it."""

from typing import Literal

import numpy as np
import pandas as pd

from episodes._simulator.behaviours import Stack
from episodes._simulator.controllers import Controller, act
from episodes._simulator.regimes import REGIMES
from episodes._simulator.world import Playpen, Robot, wrapped

FLAGS = {str(controller.name).lower(): controller for controller in Controller}

_LATE = 0.25
"""The chance that a controller takes one step longer to switch at a change of behaviour."""

_STRAY = 0.02
"""The chance that any controller is wrong for that step."""


def simulate(regime: Literal["short", "long"], *, seed: int, steps: int) -> pd.DataFrame:
    """A row for each step: `time` in seconds, the channels, and the behaviour as `label`."""
    setup = REGIMES[regime]
    rng = np.random.default_rng(seed)
    robot = Robot(Playpen.scattered(setup.pen, setup.objects, rng), rng)
    stack = Stack(robot, setup)
    on = Controller(0)
    rows = []
    for step in range(steps):
        now, before = round(step * setup.step, 9), stack.behaviour
        wanted = stack.decide(now)
        on = wanted if stack.behaviour == before else _handover(on, wanted, rng)
        act(robot, on, stack.intent, now, setup.step)
        flags = {name: controller in on for name, controller in FLAGS.items()}
        rows.append({"time": now, **flags, **_measured(robot), "label": stack.behaviour})
    return pd.DataFrame(rows)


def _handover(on: Controller, wanted: Controller, rng: np.random.Generator) -> Controller:
    """Controllers run as separate processes, so one behaviour does not replace another at once."""
    for controller in Controller:
        late = controller in on ^ wanted and rng.random() < _LATE
        if late or rng.random() < _STRAY:
            wanted ^= controller
    return wanted


def _measured(robot: Robot) -> dict[str, float]:
    noise = robot.rng.normal(size=5).tolist()
    readings = {
        "x": robot.place.real + 0.01 * noise[0],
        "y": robot.place.imag + 0.01 * noise[1],
        "heading": wrapped(robot.heading + 0.01 * noise[2]),
        "speed": robot.speed + 0.01 * noise[3],
        "turn_rate": robot.turn_rate + 0.02 * noise[4],
        **robot.sonar,
    }
    return {name: round(value, 3) for name, value in readings.items()}
