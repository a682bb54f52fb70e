"""What the n-gram statistics alone say about each gap, before any word is known."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._voting.corpus import BREAK
from episodes._voting.cuts.threshold import local_maxima
from episodes._voting.description import code_length

# These weights, and those in `lexicon`, were fitted once to text in six languages at several
# sizes. All are in log odds of a boundary.
_WEIGHTS = np.array([1.4, 0.6, 0.33])
"""For a deviation of each of the consensus measures."""
_PEAK = 0.4
"""For each measure that peaks at the gap."""
_BIAS = -0.7
_PER_BIT = 1.4
"""For each bit by which a symbol says more than a letter: words are then shorter."""
_PER_SIZE = 0.9
"""For the log of the corpus size: in a large one even phrases recur, and would pass for words."""
_LETTER_BITS, _USUAL_SIZE = 4.5, 30_000


@dataclass(frozen=True, eq=False)
class Evidence:
    weights: Floats
    """For each measure, in its own units."""
    bias: float

    @classmethod
    def learn(cls, symbols: Ints, measures: Floats) -> "Evidence":
        weights = _WEIGHTS / np.maximum(measures.std(axis=1), 1e-3)
        counts = np.bincount(symbols[symbols != BREAK])
        bits = code_length(counts) / counts.sum()
        bias = _BIAS - weights @ measures.mean(axis=1)
        bias += _PER_BIT * (bits - _LETTER_BITS) + _PER_SIZE * np.log(counts.sum() / _USUAL_SIZE)
        return cls(weights, float(bias))

    def log_odds(self, measures: Floats) -> Floats:
        return self.weights @ measures + self.bias + _PEAK * agreement(measures)


def agreement(measures: Floats) -> Floats:
    """How many of the measures peak at each gap, counted from half of them."""
    return np.sum([local_maxima(row) for row in measures], axis=0) - len(measures) / 2
