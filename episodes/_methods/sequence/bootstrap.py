"""Bootstrap Voting Experts (Hewlett and Cohen), with its settings chosen by description length.

Each round votes again with what the last round's cuts taught the knowledge expert, at a threshold
one lower. A chain is the rounds for one window, set of experts and cut rule.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import attrgetter

import numpy as np

from episodes._arrays import Ints
from episodes._methods.sequence.corpus import edges, joined, varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.experts import EXPERTS
from episodes._methods.sequence.knowledge import Knowledge, Moments, marked_moments
from episodes._methods.sequence.mdl import description_length, is_telling
from episodes._methods.sequence.model import StreamModel
from episodes._methods.sequence.ngrams.lookup import Distinct, distinct_windows
from episodes._methods.sequence.ngrams.statistics import Ngrams
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.sequence.sliding import cast, tally_distinct
from episodes._methods.sequence.votes import Voters
from episodes._methods.sequence.voting import WINDOWS
from episodes._methods.threads import in_threads
from episodes._methods.types import Goal, Segmentation, Streams

_PANELS = (("surprisal", "entropy"), ("surprisal", "entropy", "backward_entropy"))
_RULES = ("peaks", "threshold")
_KNOWLEDGE_WEIGHT = 8
_USUAL_WINDOW = 5
_DRIFT = 0.2
"""The means and deviations that standardise the knowledge cost as much as the rest of a round, and
move little. They are taken again only when the number of cuts has moved by this share."""


@dataclass(frozen=True, eq=False)
class Round:
    window: int
    experts: tuple[str, ...]
    cut: Cut
    knowledge: tuple[Knowledge, ...]
    """For each stream; empty in a chain's first round."""
    bits: float


@dataclass(frozen=True, eq=False)
class Bootstrap(StreamModel):
    streams: tuple[int, ...]
    ngrams: tuple[Ngrams, ...]
    best: Round

    @property
    def min_steps(self) -> int:
        return self.best.window

    def predict(self, log: Streams, goal: Goal) -> Segmentation:
        best = self.best

        def vote(place: int, symbols: Ints) -> Ints:
            stream = _Stream.look_up(symbols, self.ngrams[place], best.window)
            knowing = [stream.knowing_votes(known) for known in best.knowledge[place : place + 1]]
            return np.vstack([stream.votes(best.experts), *knowing], dtype=np.int16)

        experts = (*best.experts, "knowledge") if best.knowledge else best.experts
        most = len(best.experts) * best.window
        most += _KNOWLEDGE_WEIGHT * (best.window - 1) * bool(best.knowledge)
        return Voters(self.streams, experts, vote, most).segment(log, best.cut, goal)


@dataclass(frozen=True, eq=False)
class _Stream:
    """What all chains with one window share."""

    symbols: Ints
    ngrams: Ngrams
    distinct: Distinct

    @classmethod
    def look_up(cls, symbols: Ints, ngrams: Ngrams, window: int) -> "_Stream":
        return cls(symbols, ngrams, distinct_windows(ngrams.trie, symbols, window))

    def votes(self, experts: Sequence[str]) -> Ints:
        chosen = {name: EXPERTS[name] for name in experts}
        return tally_distinct(self.ngrams, self.symbols, self.distinct, chosen)

    def knowing_votes(self, knowledge: Knowledge) -> Ints:
        votes = cast(knowledge.choices(self.distinct), self.distinct.at)
        return votes.astype(np.int16) * _KNOWLEDGE_WEIGHT


def fit(corpus: Sequence[Streams], options: VotingOptions, goal: Goal) -> Bootstrap:
    streams = varying(corpus)
    windows = [options.window] if isinstance(options.window, int) else WINDOWS
    threshold = options.threshold if isinstance(options.threshold, int) else None
    if not streams:
        return Bootstrap((), (), Round(windows[0], _PANELS[0], Cut(_RULES[0], 0), (), 0.0))
    sequences = [joined(corpus, stream) for stream in streams]
    ngrams = tuple(in_threads(lambda symbols: Ngrams.learn(symbols, max(windows)), sequences))

    def look_up(window: int) -> list[_Stream]:
        return [_Stream.look_up(*pair, window) for pair in zip(sequences, ngrams, strict=True)]

    def search(window: int) -> Round:
        shared = look_up(window)
        chains = (_chain(shared, window, *choice, threshold) for choice in product(_PANELS, _RULES))
        return min((trial for chain in chains for trial in chain), key=attrgetter("bits"))

    best = min(in_threads(search, windows), key=attrgetter("bits"))
    if not is_telling(best.bits, sequences):
        window = _USUAL_WINDOW if _USUAL_WINDOW in windows else windows[0]
        threshold = window * len(streams) if threshold is None else threshold
        [best] = _chain(look_up(window), window, _PANELS[-1], "peaks", threshold)
    return Bootstrap(streams, ngrams, best)


def _chain(
    streams: Sequence[_Stream], window: int, experts: tuple[str, ...], rule: str, last: int | None
) -> Iterator[Round]:
    """The rounds to choose from: all of them, or the one that ends at a given threshold."""
    base = sum(stream.votes(experts).sum(axis=0, dtype=np.int32) for stream in streams)
    allowed = ~edges(streams[0].symbols)
    # Votes are summed over the streams, so the threshold falls by one for each.
    first = (len(experts) * window - 1) * len(streams)
    thresholds = [*range(first, last or 0, -len(streams)), last or 0]
    knowledge: tuple[Knowledge, ...] = ()
    moments: list[Moments] = []
    marked = 0
    for threshold in thresholds:
        votes = base + sum(map(_Stream.knowing_votes, streams, knowledge))
        cut = Cut(rule, threshold)
        cuts = cut(votes * allowed)
        if last in (None, threshold):
            bits = sum(description_length(stream.symbols, cuts) for stream in streams)
            yield Round(window, experts, cut, knowledge, bits)
        if threshold == thresholds[-1]:
            return
        if not moments or abs(np.count_nonzero(cuts) - marked) > _DRIFT * marked:
            moments = [marked_moments(stream.symbols, cuts, window) for stream in streams]
            marked = int(np.count_nonzero(cuts))
        knowledge = tuple(
            Knowledge.learn(stream.ngrams.trie, stream.distinct, cuts, each)
            for stream, each in zip(streams, moments, strict=True)
        )
