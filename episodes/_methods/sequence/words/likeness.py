"""Telling a sequence of words from a sequence of lasting states."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Ints
from episodes._methods.sequence.corpus import varying
from episodes._methods.types import Streams

_SAMPLE = 100_000
_MAX_REPEATS = 1 / 3
"""Letters repeat their neighbour at about one step in thirty; a robot's states at most steps."""
_FAR = range(12, 48)
"""Distances at which two symbols of a text belong to different words."""


def is_text_like(corpus: Sequence[Streams]) -> bool:
    """Whether the logs are one stream of short chunks that recur in no lasting order."""
    if any(len(log.names) != 1 for log in corpus) or not varying(corpus):
        return False
    symbols = np.concatenate([log.symbols[0, :_SAMPLE] for log in corpus])[:_SAMPLE]
    if _agreement(symbols, 1) > _MAX_REPEATS:
        return False
    if all(log.lines is not None for log in corpus):
        return True
    symbols = np.unique(symbols, return_inverse=True)[1]
    return _has_chunks(symbols) and not _has_regimes(symbols)


def _agreement(symbols: Ints, distance: int) -> float:
    return float(np.mean(symbols[distance:] == symbols[:-distance]))


def _has_regimes(symbols: Ints) -> bool:
    """Whether stretches much longer than a word keep to their own symbols."""
    if len(symbols) < 2 * _FAR.stop:
        return False
    chance = _collisions(symbols, 1) / (len(symbols) * (len(symbols) - 1))
    far = np.mean([_agreement(symbols, distance) for distance in _FAR])
    return bool(far > 1.25 * chance + 0.01)


def _has_chunks(symbols: Ints) -> bool:
    """Whether pairs or triples recur clearly more than they do in the same symbols shuffled."""
    shuffled = np.random.default_rng(0).permutation(symbols)
    for length in (2, 3):
        chance = _collisions(shuffled, length)
        if _collisions(symbols, length) > 1.15 * chance + 5 * chance**0.5:
            return True
    return False


def _collisions(symbols: Ints, length: int) -> int:
    """The ordered pairs of steps at which the same n-gram starts."""
    codes = symbols
    for n in range(1, length):
        codes = codes[:-1] * _SAMPLE + symbols[n:]
    counts = np.unique(codes, return_counts=True)[1]
    return int((counts * (counts - 1)).sum())
