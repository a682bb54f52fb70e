"""The experts, with their weights and the votes that a boundary needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import Poll
from episodes._methods.auto.chunks import Stretch
from episodes._methods.auto.coincidence import Coincidence, jump_symbols, learn_coincidence
from episodes._methods.auto.cost import Counts
from episodes._methods.auto.features import Frames
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.quantise import Coding
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.sample import View, frame_for, ranked
from episodes._methods.auto.scale import clearest, ladder, natural_count
from episodes._methods.auto.succession import Grammar, Succession
from episodes._methods.auto.weights import sharpness

_SHARPNESS_FLOOR = 0.02
_DOUBT = (0.6, 1.3)
"""The drops in votes between which the streams go from leaving all in doubt to leaving nothing."""
_MERE_RUNS = 0.4
"""Boundaries at more than this share of the switches tell little more than the flags do."""


@dataclass(frozen=True, eq=False)
class Panel:
    length: float
    """Steps in a typical episode."""
    coding: Coding
    weights: Floats
    coincidence: Coincidence
    reach: int
    """Frames that a jump is compared with."""
    succession: Succession | None
    threshold: float

    def __post_init__(self) -> None:
        streams, gauges = len(self.coding.owners), len(self.coding.gauges)
        if len(self.weights) != streams or len(self.coincidence.weights) != gauges:
            raise ValueError("the weights do not match the streams")

    def jumps(self, frames: Frames) -> Ints:
        return jump_symbols(frames, self.coding.discrete, self.reach)

    def switch_votes(self, stretch: Stretch) -> Floats:
        """The succession expert's votes, by frame."""
        frame = self.coding.frame
        votes = np.zeros(-(-stretch.steps // frame))
        if self.succession:
            steps, own = self.succession.votes(stretch.switches(), frame)
            votes[np.minimum((steps + frame // 2) // frame, len(votes) - 1)] = own
        return votes

    def poll(self, counts: Counts, jumps: Ints, switch_votes: Floats) -> Poll:
        extra = self.coincidence.votes(jumps) + switch_votes
        return Poll(counts, self.weights, extra, self.coding.blur)


def learn_panel(
    logs: Sequence[Stretch], length: float | None, tuning: Tuning
) -> tuple[Panel, View, list[Ints]]:
    """A panel, with the view that it was learned from and its cuts there.

    Without a `length`, that and the number of boundaries come from the data.
    """
    grammar = Grammar.of([log.switches() for log in logs]) if tuning.succession else None
    steps = sum(log.steps for log in logs)
    settled = length is not None
    if length is None:
        length, settled = _find_length(logs, grammar, tuning)
    view = View.of(logs, frame_for(length, tuning), tuning)
    wanted = view.cuts_for(length, logs)
    rough = max(1, wanted) if settled else natural_count([view.ranking], wanted)
    sharp = sharpness(view.counts, view.ranking.cuts(rough), _SHARPNESS_FLOOR)
    weights = view.weights * sharp**tuning.sharpness_power
    sharpened = ranked(view.counts, weights, view.coding.blur)
    if not settled:
        wanted = natural_count([view.ranking, sharpened], wanted)
    count = max(1, wanted)
    needed = sharpened.votes_at(count)

    reach = max(2, int(tuning.jump_reach * length / view.coding.frame))
    jumps = [jump_symbols(frames, view.coding.discrete, reach) for frames in view.frames]
    coincidence = learn_coincidence(jumps, count, tuning.coincidence * needed)
    doubt = float(np.interp(view.ranking.drop(count), _DOUBT, [1, 0]))
    succession = None
    if grammar and doubt:
        share = max(steps / length - len(logs), 1) / len(grammar.pairs)
        succession = grammar.expert(share, tuning.succession * doubt * needed)
    panel = Panel(float(length), view.coding, weights, coincidence, reach, succession, 0)

    switch_votes = map(panel.switch_votes, view.stretches)
    ranking = Ranking.of(list(map(panel.poll, view.counts, jumps, switch_votes)))
    threshold = max(ranking.threshold(wanted), ranking.chance)
    return replace(panel, threshold=threshold), view, ranking.cuts_above(threshold)


def _find_length(
    logs: Sequence[Stretch], grammar: Grammar | None, tuning: Tuning
) -> tuple[float, bool]:
    """The typical length, and whether it is exact as opposed to a rung of the ladder.

    Where runs of the flags combine as letters do, episodes are their words, unless the streams
    clearly show something longer than single runs.
    """
    signs = ladder(logs, tuning)
    length, steps = clearest(signs, tuning), sum(log.steps for log in logs)
    breaks = grammar.word_breaks() if grammar else None
    if not (grammar and breaks):
        return length, False
    mere_runs = steps / length > _MERE_RUNS * len(grammar.pairs)
    if mere_runs or signs[length].drop < np.mean(_DOUBT):
        return steps / (breaks + len(logs)), True
    return length, False
