"""Sequitur (Nevill-Manning and Witten) as a segmenter: cut between the symbols of its rules.

It is an online compressor, so each log is parsed by a grammar of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.sequence.corpus import varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.grammar import infer_grammar
from episodes._methods.sequence.model import StreamModel
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.sequence.votes import Voters
from episodes._methods.types import Goal, Segmentation, Streams


@dataclass(frozen=True)
class Sequitur(StreamModel):
    streams: tuple[int, ...]
    depth: int

    def predict(self, log: Streams, goal: Goal) -> Segmentation:
        def vote(_: int, symbols: Ints) -> Floats:
            levels = _levels(symbols)
            votes = levels <= self.depth if goal == Goal() else 1 / levels
            return votes.astype(np.float32)[None]

        voters = Voters(self.streams, ("sequitur",), vote, most=1, separately=True)
        return voters.segment(log, Cut("threshold", 0.5), goal)


def fit(corpus: Sequence[Streams], options: VotingOptions, goal: Goal) -> Sequitur:
    return Sequitur(varying(corpus), options.depth or 1)


def _levels(symbols: Ints) -> Ints:
    """For the gap before each step, the level of the rule whose symbols it parts."""
    rules = infer_grammar(symbols.tolist())
    levels = []
    pending = [(-1, 0, 1)]
    while pending:
        item, level, gap = pending.pop()
        if item >= 0:
            levels.append(gap)
        else:
            first, *others = rules[item]
            pending += [(other, level + 1, level + 1) for other in reversed(others)]
            pending.append((first, level + 1, gap))
    return np.array(levels)
