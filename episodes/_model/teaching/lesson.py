"""What teaching leaves in a model. It is data only, and its size does not follow the logs'."""

from dataclasses import astuple, dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._voting.taught.experts import BoundaryExpert, LabelExpert


@dataclass(frozen=True)
class Trust:
    """Each voter's share of the vote, and the vote that a boundary needs."""

    labels: float
    boundaries: float
    untaught: float
    threshold: float

    def __post_init__(self) -> None:
        if not all(0 <= value <= 1 for value in astuple(self)):
            raise ValueError("shares and thresholds lie between 0 and 1")

    @property
    def shares(self) -> Floats:
        return np.array([self.labels, self.boundaries, self.untaught])


@dataclass(frozen=True, eq=False)
class Lesson:
    names: tuple[str, ...]
    """The labels, as the label expert numbers them. Empty if only boundaries were taught."""
    label_expert: LabelExpert | None
    boundary_expert: BoundaryExpert | None
    trust: Trust
    reach: int
    """Votes this many steps apart are for the same boundary."""
    step_seconds: tuple[float, float] | None = None
    """The shortest and the longest step among the taught logs that have a clock."""

    def __post_init__(self) -> None:
        if self.label_expert and len(self.label_expert.transitions) != len(self.names):
            raise ValueError("the label expert does not match the labels")
        if not 0 < self.reach < 1 << 32:
            raise ValueError("the reach is impossible")

    @property
    def channels(self) -> tuple[str, ...]:
        """Those that the experts read."""
        experts = (self.label_expert, self.boundary_expert)
        judges = [expert.judge for expert in experts if expert]
        return tuple(dict.fromkeys(name for judge in judges for name in judge.channels))
