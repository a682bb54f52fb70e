"""The description length of a segmentation, by which settings are chosen without labels."""

import math
from collections.abc import Sequence

import numpy as np

from episodes._arrays import Bools, Floats, Ints, kernel
from episodes._methods.sequence.corpus import BREAK

_CLEAR_GAIN = 0.03
_MIX = np.uint64(0x9E3779B97F4A7C15)


def description_length(symbols: Ints, cuts: Bools) -> float:
    """Bits for the segments, for spelling out the distinct ones, and for their frequencies.

    This is Hewlett and Cohen's formula. Breaks between logs always cut.
    """
    segments, letters = _count(symbols, cuts, int(symbols.max()) + 1)
    return code_length(segments) + code_length(letters) + _parameters(segments)


def is_telling(bits: float, sequences: Sequence[Ints]) -> bool:
    """Whether a description is clearly shorter than one with no boundaries at all.

    In a short log no lexicon pays for itself, and the shortest description cuts nowhere or
    everywhere. It is then no guide to settings.
    """
    uncut = np.zeros(len(sequences[0]), dtype=np.bool_)
    return bits < (1 - _CLEAR_GAIN) * sum(description_length(s, uncut) for s in sequences)


def code_length(counts: Ints | Floats) -> float:
    """Bits for a sequence whose items have these counts, in the best code for them."""
    counts = counts[counts > 0]
    return float(-(counts * np.log2(counts / counts.sum())).sum())


def _parameters(segments: Ints) -> float:
    return (len(segments) - 1) / 2 * math.log2(segments.sum())


@kernel
def _count(symbols: Ints, cuts: Bools, alphabet: int) -> tuple[Ints, Ints]:
    """The count of each distinct segment, and of each symbol in the distinct segments.

    Segments are told apart by a 64-bit hash; a collision would cost a few bits of the total.
    """
    most, bits = 1, 1
    for step in range(len(symbols)):
        most += cuts[step] | (symbols[step] == BREAK)
    while 1 << bits < 2 * most:
        bits += 1
    table = np.zeros(1 << bits, dtype=np.int32)
    keys = np.zeros(most + 1, dtype=np.uint64)
    counts = np.zeros(most + 1, dtype=np.int64)
    letters = np.zeros(alphabet, dtype=np.int64)
    distinct, start, key = 0, 0, np.uint64(0)
    for step in range(len(symbols)):
        if symbols[step] == BREAK:
            start = step + 1
            continue
        key = (key ^ (key >> np.uint64(29)) ^ np.uint64(symbols[step] + 1)) * _MIX
        if step + 1 < len(symbols) and not cuts[step + 1] and symbols[step + 1] != BREAK:
            continue
        slot = np.int64(key >> np.uint64(64 - bits))
        while table[slot] and keys[table[slot]] != key:
            slot = (slot + 1) & (len(table) - 1)
        if not table[slot]:
            distinct += 1
            table[slot], keys[distinct] = distinct, key
            for inside in range(start, step + 1):
                letters[symbols[inside]] += 1
        counts[table[slot]] += 1
        start, key = step + 1, np.uint64(0)
    return counts[1 : distinct + 1], letters
