"""Weighing every way of cutting a text into words at once (the forward-backward algorithm)."""

from typing import NamedTuple

import numpy as np

from episodes._arrays import Floats, Ints, kernel
from episodes._methods.sequence.corpus import BREAK


class Weights(NamedTuple):
    """The factors of a word's weight. `known` and `free` go by its node, the rest by its steps.

    A word weighs `gap * free * (known + first * further * ... * further * last) * exp(-size²)`,
    where its size is the sum over its steps.
    """

    gap: Floats
    known: Floats
    free: Floats
    first: Floats
    further: Floats
    last: Floats
    size: Floats


class Reading(NamedTuple):
    words: Floats
    """Cell [n, i] is the probability that a word of n symbols starts at step i."""
    starts: Floats
    """The probability that any word does."""


@kernel
def read(symbols: Ints, nodes: Ints, weights: Weights) -> Reading:
    longest, steps = len(nodes) - 1, len(symbols)
    words = np.zeros((longest + 1, steps), dtype=np.float32)
    # Forward: given a boundary at `end`, the probability of each length for the word before it.
    # `behind[n]` weighs the readings up to step `end - n`, relative to those up to `end - 1`.
    behind, shares = np.zeros(longest + 2), np.zeros(longest + 1)
    for end in range(1, steps + 1):
        behind[1] = 1
        spelled, size, total, length = weights.last[end - 1], 0.0, 0.0, 0
        while length < min(longest, end) and symbols[end - length - 1] != BREAK:
            length += 1
            start = end - length
            size += weights.size[start]
            node = np.uint32(nodes[length, start])
            word = weights.free[node] * (weights.known[node] + weights.first[start] * spelled)
            shares[length] = behind[length] * weights.gap[start] * word * np.exp(-size * size)
            total += shares[length]
            spelled *= weights.further[start]
        for n in range(length, 0, -1):
            words[n, end - n] = shares[n] / total
            behind[n + 1] = behind[n] / total
    # Backward: each boundary hands its probability on to the starts of the words that end at it.
    starts = np.zeros(steps + 1, dtype=np.float32)
    for end in range(steps, 0, -1):
        if end == steps or symbols[end] == BREAK:
            starts[end] = 1
        for n in range(1, min(longest, end) + 1):
            share = np.float64(words[n, end - n]) * starts[end]
            words[n, end - n] = share if share > 1e-12 else 0
            starts[end - n] += words[n, end - n]
    return Reading(words, starts[:-1])
