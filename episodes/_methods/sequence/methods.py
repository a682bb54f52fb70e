"""The table of methods. To add one, write its `learn` and `apply` and list it here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from episodes._methods.sequence import bootstrap, consensus, mbdp1, sequitur, voting
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.sequence.words import method as words
from episodes._methods.types import Goal, Segmentation, Streams


@dataclass(frozen=True)
class Method:
    learned: type
    """The class of what `learn` returns, which holds data only."""
    learn: Callable[[Sequence[Streams], VotingOptions, Goal], Any]
    apply: Callable[[Any, Streams, Goal], Segmentation]
    accepts: frozenset[str] = frozenset()
    """The options that it uses."""
    shortest: Callable[[Any], int] = lambda learned: 2
    """Given what was learned, the fewest steps in which it can find a boundary."""


METHODS: dict[str, Method] = {
    "voting": Method(
        voting.Voting,
        voting.learn,
        voting.apply,
        frozenset({"window", "threshold", "experts"}),
        shortest=lambda learned: learned.window,
    ),
    "consensus": Method(
        consensus.Consensus, consensus.learn, consensus.apply, frozenset({"window", "experts"})
    ),
    "bootstrap": Method(
        bootstrap.Bootstrap,
        bootstrap.learn,
        bootstrap.apply,
        frozenset({"window", "threshold"}),
        shortest=lambda learned: learned.best.window,
    ),
    "sequitur": Method(sequitur.Sequitur, sequitur.learn, sequitur.apply, frozenset({"depth"})),
    "mbdp1": Method(mbdp1.Mbdp1, mbdp1.learn, mbdp1.apply),
    "words": Method(words.Words, words.learn, words.apply),
}

Learned = (
    voting.Voting
    | consensus.Consensus
    | bootstrap.Bootstrap
    | sequitur.Sequitur
    | mbdp1.Mbdp1
    | words.Words
)
