"""What the n-gram statistics alone say about each gap, in log odds of a boundary."""

import math
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats
from episodes._methods.sequence.cuts.threshold import local_maxima

# The constants of this package were fitted once, to text in six languages at several sizes.
_WEIGHTS = np.array([1.4, 0.6, 0.3])
"""For a deviation of each of the consensus measures."""
_PEAK = 0.4
"""For each measure that peaks at the gap."""
_FIRST_BIAS = -1
_NEUTRAL_LENGTH, _PER_LOG_LENGTH, _BIASES = 3.45, 16, (-4, 6)


@dataclass(frozen=True, eq=False)
class Evidence:
    means: Floats
    deviations: Floats
    """Of each measure, over the corpus."""
    bias: float = _FIRST_BIAS

    @classmethod
    def learn(cls, measures: Floats) -> "Evidence":
        return cls(measures.mean(axis=1), np.maximum(measures.std(axis=1), 1e-3))

    def log_odds(self, measures: Floats) -> Floats:
        weights = _WEIGHTS / self.deviations
        return weights @ measures - weights @ self.means + _PEAK * _agreement(measures) + self.bias

    def for_words_of(self, length: float) -> "Evidence":
        """With a bias to suit the mean word length of a first reading.

        That reading errs toward the middle: it joins the short words of Chinese into phrases, and
        splits the long ones of Russian into stems and endings. The bias leans the other way.
        """
        bias = _PER_LOG_LENGTH * math.log(_NEUTRAL_LENGTH / length)
        return replace(self, bias=float(np.clip(bias, *_BIASES)))


def first_guess(measures: Floats) -> Floats:
    return _agreement(measures) + _FIRST_BIAS


def _agreement(measures: Floats) -> Floats:
    """How many of the measures peak at each gap, counted from half of them."""
    return np.sum([local_maxima(row) for row in measures], axis=0) - len(measures) / 2
