"""The greedy search: make a separator of whichever symbol shortens the description most."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Ints
from episodes._methods.sequence.separators.formula import bits
from episodes._methods.sequence.separators.tokens import Spelled, tokenise
from episodes._methods.sequence.separators.trials import try_each


@dataclass(frozen=True)
class LearnedSeparators:
    symbols: tuple[int, ...]
    """In the order learned."""
    bits: tuple[float, ...]
    """The description length with none of them, and after each."""


def learn_separators(symbols: Ints) -> LearnedSeparators:
    alphabet, dense = np.unique(symbols, return_inverse=True)
    text = Spelled.of(dense)
    is_separator = np.zeros(len(alphabet), dtype=np.bool_)
    chosen: list[int] = []
    lengths: list[float] = []
    while True:
        tokens, sums = tokenise(text, is_separator)
        lengths.append(float(bits(sums)))
        letters = np.flatnonzero(~is_separator)
        if len(letters) == 1:
            break
        # Rounding makes the choice among equals the same on every machine.
        trials = bits(sums + try_each(text, tokens, letters)).round(4)
        if trials.min() > lengths[-1] - 1e-3:
            break
        chosen.append(letters[trials.argmin()])
        is_separator[chosen[-1]] = True
    return LearnedSeparators(tuple(alphabet[chosen].tolist()), tuple(lengths))
