"""Consensus (Chowdhury, Rakshit and Banerjee): cut where two of three measures peak."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._errors import SettingsError
from episodes._methods.sequence.corpus import joined, varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.sequence.cuts.threshold import local_maxima
from episodes._methods.sequence.model import StreamModel
from episodes._methods.sequence.ngrams.statistics import Ngrams
from episodes._methods.sequence.options import MDL, VotingOptions
from episodes._methods.sequence.votes import Voters
from episodes._methods.threads import in_threads
from episodes._methods.types import Goal, Segmentation, Streams

LONGEST = 8


def forward_entropy(ngrams: Ngrams, nodes: Ints) -> Floats:
    """For each gap, the entropies after the n-grams that end at it, summed."""
    scores = np.zeros(nodes.shape[1])
    for n in range(1, len(nodes)):
        scores[n:] += ngrams["entropy"].values[nodes[n, :-n]]
    return scores


def backward_entropy(ngrams: Ngrams, nodes: Ints) -> Floats:
    """For each gap, the entropies before the n-grams that start at it, summed."""
    return ngrams["backward_entropy"].values[nodes[1:]].sum(axis=0, dtype=np.float64)


def straddling(ngrams: Ngrams, nodes: Ints) -> Floats:
    """For each gap, how often the n-grams beside it are commoner than those across it."""
    gaps = nodes.shape[1]
    scores = np.zeros(gaps)
    for n in range(2, min(len(nodes), (gaps + 1) // 2)):
        counts = ngrams.trie.count[nodes[n]]
        starting = [counts[offset : gaps - 2 * n + offset] for offset in range(n + 1)]
        wins = np.zeros(gaps - 2 * n, dtype=np.uint8)
        for across in starting[1:-1]:
            wins += starting[0] > across
            wins += starting[-1] > across
        scores[n : gaps - n] += wins / (2 * (n - 1))
    return scores


MEASURES: dict[str, Callable[[Ngrams, Ints], Floats]] = {
    "entropy": forward_entropy,
    "backward_entropy": backward_entropy,
    "straddling": straddling,
}


def measure(ngrams: Ngrams, symbols: Ints, names: Iterable[str] = MEASURES) -> Floats:
    """For each measure and step, the score of the gap before it."""
    nodes = ngrams.trie.find(symbols, ngrams.trie.depth - 1)
    # Rounding lets sums that are equal but for their order count as a tie.
    return np.array([MEASURES[name](ngrams, nodes)[:-1] for name in names]).round(4)


@dataclass(frozen=True, eq=False)
class Consensus(StreamModel):
    streams: tuple[int, ...]
    ngrams: tuple[Ngrams, ...]
    experts: tuple[str, ...]

    def predict(self, log: Streams, goal: Goal) -> Segmentation:
        def vote(place: int, symbols: Ints) -> Floats:
            rule = local_maxima if goal == Goal() else _graded
            scores = measure(self.ngrams[place], symbols, self.experts)
            return np.array([rule(row) for row in scores], dtype=np.float32)

        most = len(self.experts)
        voters = Voters(self.streams, self.experts, vote, most, separately=True)
        return voters.segment(log, Cut("threshold", most / 2), goal)


def fit(corpus: Sequence[Streams], options: VotingOptions, goal: Goal) -> Consensus:
    if options.window == MDL:
        raise SettingsError("window: consensus takes a number, its longest n-gram, and not 'mdl'")
    for expert in options.experts:
        if expert not in MEASURES:
            name = getattr(expert, "__name__", expert)
            raise SettingsError(f"experts: consensus has {', '.join(MEASURES)}, but not {name!r}")
    experts = tuple(name for name in MEASURES if name in (options.experts or MEASURES))
    longest = int(options.window or LONGEST)
    streams = varying(corpus)
    ngrams = in_threads(lambda stream: Ngrams.learn(joined(corpus, stream), longest), streams)
    return Consensus(streams, tuple(ngrams), experts)


def _graded(scores: Floats) -> Floats:
    """Ranking needs more than yes and no: a peak is worth 3/4, and its height up to 1/4."""
    return 0.75 * local_maxima(scores) + 0.25 * scores / (scores.max() or 1)
