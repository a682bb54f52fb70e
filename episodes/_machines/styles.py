"""Families of machines: which responses and which orders of states go together."""

from dataclasses import dataclass

from episodes._machines.responses import RESPONSES
from episodes._machines.schedule import ORDERS


@dataclass(frozen=True)
class Style:
    """Pairs are the ends of a range that each machine draws from."""

    share: float
    """How common such machines are."""
    responses: dict[str, float]
    orders: tuple[str, ...] = ORDERS
    jitter: tuple[float, float] = (0.02, 0.8)
    """The deviation of the log duration between visits to one state."""
    inequality: tuple[float, float] = (0.1, 1.1)
    """The same between states."""
    variability: float = 0.5
    lag: tuple[float, float] = (0.003, 0.12)
    """The time constant, as a share of an episode."""
    noise: tuple[float, float] = (0.003, 0.5)
    disturbance: tuple[float, float] = (0.01, 0.7)
    """The size of slow noise, against that of the response."""
    faults: float = 0.1
    substeps: float = 0.5
    """The chance that some channels follow actions within the behaviours."""
    routines: bool = False
    """Whether most channels follow a loop of actions, and show the behaviour only by that."""
    bystanders: float = 0.5
    """The chance that some channels follow another subsystem."""
    period: tuple[float, float] = (0.025, 0.4)
    """Of the machine's rhythm, as a share of an episode."""
    label_error: float = 0.0
    """The largest deviation of a labelled boundary from the true one, as a share of an episode."""


STYLES = {
    "sequencer": Style(
        1.2,
        {
            "flag": 6,
            "setpoint": 1.5,
            "level": 2,
            "move": 1,
            "integral": 1,
            "vibration": 1,
            "transient": 0.5,
            "counter": 0.3,
        },
        orders=("cycle", "cycle", "branching", "hub"),
        jitter=(0.01, 0.4),
        inequality=(0.4, 1.3),
        variability=0.1,
        lag=(0.002, 0.05),
        disturbance=(0.003, 0.3),
    ),
    "process": Style(
        1.0,
        {
            "process": 4,
            "level": 3,
            "integral": 2,
            "move": 2,
            "setpoint": 1,
            "flag": 1,
            "transient": 0.5,
        },
        orders=("cycle", "cycle", "branching", "once"),
        jitter=(0.02, 0.4),
        variability=0.2,
        noise=(0.002, 0.2),
    ),
    "arm": Style(
        1.3,
        {
            "move": 7,
            "contact": 2,
            "template": 1,
            "flag": 0.7,
            "transient": 0.7,
            "vibration": 0.5,
            "setpoint": 0.3,
        },
        orders=("cycle", "branching", "once", "once"),
        jitter=(0.02, 0.5),
        lag=(0.002, 0.04),
        noise=(0.002, 0.2),
        disturbance=(0.003, 0.2),
        faults=0.05,
        bystanders=0.2,
    ),
    "demonstration": Style(
        1.3,
        {"teleoperated": 6, "move": 2, "contact": 2.5, "template": 1, "flag": 0.5, "level": 0.7},
        orders=("cycle", "branching", "once"),
        jitter=(0.2, 0.6),
        inequality=(0.2, 0.8),
        noise=(0.002, 0.1),
        disturbance=(0.01, 0.3),
        faults=0.05,
        bystanders=0.3,
        label_error=0.05,
    ),
    "vehicle": Style(
        1.4,
        {
            "level": 4,
            "integral": 3,
            "vibration": 2,
            "template": 1.5,
            "transient": 1,
            "setpoint": 1,
            "flag": 1,
            "contact": 1,
            "process": 0.5,
        },
        orders=("hub", "hub", "random", "branching", "cycle"),
        noise=(0.01, 0.6),
        disturbance=(0.03, 0.9),
        faults=0.15,
        label_error=0.02,
    ),
    "gaits": Style(
        1.1,
        {"oscillation": 7, "repetition": 1.5, "vibration": 1.5, "level": 0.7},
        orders=("random", "hub", "once", "cycle"),
        jitter=(0.1, 0.6),
        inequality=(0.05, 0.6),
        lag=(0.003, 0.05),
        disturbance=(0.02, 0.4),
        faults=0.03,
        substeps=0.15,
        bystanders=0.1,
        label_error=0.03,
    ),
    "exercises": Style(
        1.1,
        {"repetition": 7, "oscillation": 2, "contact": 0.3},
        orders=("random", "hub", "once", "once"),
        jitter=(0.1, 0.4),
        inequality=(0.05, 0.4),
        lag=(0.005, 0.06),
        noise=(0.002, 0.15),
        disturbance=(0.02, 0.3),
        faults=0.02,
        substeps=0,
        bystanders=0.05,
        period=(0.09, 0.42),
        label_error=0.05,
    ),
    "routines": Style(
        0.9,
        {
            "flag": 3,
            "level": 4,
            "move": 2,
            "integral": 1.5,
            "setpoint": 1,
            "vibration": 1,
            "transient": 0.5,
        },
        variability=0.2,
        lag=(0.002, 0.02),
        disturbance=(0.003, 0.3),
        routines=True,
        bystanders=0.2,
    ),
    "phases": Style(
        0.6,
        {"template": 6, "transient": 1.5, "contact": 1.5, "flag": 1, "move": 1},
        orders=("cycle",),
        jitter=(0.01, 0.15),
        inequality=(0.1, 0.6),
        variability=0.15,
        lag=(0.01, 0.1),
        noise=(0.003, 0.1),
        disturbance=(0.01, 0.2),
        substeps=0.3,
        bystanders=0.1,
    ),
    "plain": Style(
        1.6,
        {
            "level": 3,
            "setpoint": 1,
            "integral": 2,
            "move": 2,
            "vibration": 1,
            "oscillation": 1,
            "flag": 1,
        },
        jitter=(0.005, 0.7),
        inequality=(0, 0.6),
        variability=0.05,
        lag=(1e-5, 1e-3),
        noise=(0.002, 0.8),
        disturbance=(1e-6, 1e-5),
        faults=0.02,
        substeps=0,
        bystanders=0,
    ),
    "any": Style(1.0, dict.fromkeys(RESPONSES, 1.0), label_error=0.03),
}
