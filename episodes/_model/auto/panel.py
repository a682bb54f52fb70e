"""The experts, with their weights and the votes that a boundary needs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._model.auto.scale import clarities, natural_count
from episodes._model.auto.stretches import Stretch
from episodes._model.auto.tuning import Tuning
from episodes._model.auto.view import View, frame_for
from episodes._symbols.aspects.coding import Coding
from episodes._symbols.aspects.jumps import jump_symbols
from episodes._voting.regimes.coincidence import Coincidence, learn_coincidence
from episodes._voting.regimes.ranking import Ranking
from episodes._voting.regimes.weights import sharpness

_BUDGET = 32_768
_SHARPNESS_FLOOR = 0.02


@dataclass(frozen=True, eq=False)
class Panel:
    length: float
    """Steps in a typical episode."""
    coding: Coding
    weights: Floats
    coincidence: Coincidence
    reach: int
    """Frames that a jump is compared with."""
    threshold: float

    def __post_init__(self) -> None:
        if (len(self.weights), len(self.coincidence.weights)) != (
            len(self.coding.owners),
            len(self.coding.gauges),
        ):
            raise ValueError("the weights do not match the streams")


def learn_panel(
    logs: Sequence[Stretch], length: float | None, tuning: Tuning
) -> tuple[Panel, View, list[Ints]]:
    """A panel, with the view that it was learned from and its cuts there.

    Without a `length`, that and the number of boundaries come from the data.
    """
    told = length is not None
    if length is None:
        clarity = clarities(logs, tuning)
        length = max(clarity, key=clarity.__getitem__)
    view = View.of(logs, frame_for(length, tuning), _BUDGET, tuning)
    wanted = view.cuts_for(length, logs)
    count = max(1, wanted)
    if not told:
        wanted = count = natural_count(view.ranking, count)

    sharp = sharpness(view.counts, view.ranking.cuts(count), _SHARPNESS_FLOOR)
    weights = view.weights * sharp**tuning.sharpness_power
    worth = tuning.coincidence * Ranking.of(view.counts, weights).votes_at(count)

    reach = max(2, int(tuning.jump_reach * length / view.coding.frame))
    jumps = [jump_symbols(frames, view.coding.discrete, reach) for frames in view.frames]
    coincidence = learn_coincidence(jumps, count, worth)
    ranking = Ranking.of(view.counts, weights, [coincidence.votes(each) for each in jumps])
    threshold = max(ranking.threshold(wanted), _chance(view, weights))
    panel = Panel(float(length), view.coding, weights, coincidence, reach, threshold)
    return panel, view, ranking.cuts_above(threshold)


def _chance(view: View, weights: Floats) -> float:
    """The votes that independent symbols would give a boundary on average."""
    return float(weights @ (np.array(view.coding.sizes) - 1) / 2)
