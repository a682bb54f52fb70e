"""The rules that turn votes into boundaries. To add one, write a function and list it here."""

from collections.abc import Callable
from dataclasses import dataclass

from episodes._arrays import Array, Bools
from episodes._methods.sequence.cuts.rank import episodes_wanted, top_ranked
from episodes._methods.sequence.cuts.threshold import above, peaks_above
from episodes._methods.types import Goal

CUT_RULES: dict[str, Callable[[Array, float], Bools]] = {
    "peaks": peaks_above,
    "threshold": above,
    "rank": top_ranked,
}


@dataclass(frozen=True)
class Cut:
    """A cut rule and its one parameter."""

    rule: str
    parameter: float

    def __call__(self, votes: Array) -> Bools:
        return CUT_RULES[self.rule](votes, self.parameter)

    def toward(self, goal: Goal, steps: int) -> "Cut":
        """A length or a count takes the place of any threshold."""
        episodes = episodes_wanted(goal, steps)
        return self if episodes is None else Cut("rank", episodes)
