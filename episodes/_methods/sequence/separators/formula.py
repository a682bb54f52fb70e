"""The paper's formula (3), from six sums for the words and six for the separator words."""

import math

import numpy as np

from episodes._arrays import Floats, kernel

SUMS = TYPES, LENGTH_BITS, LETTERS, LETTER_LOGS, TOKENS, TOKEN_LOGS = range(6)
"""Over the distinct words: their number, the bits for their lengths, their letters, and k log k
for each letter's count k. Over the text: its words, and c log c for each word's count c."""


def bits(sums: Floats) -> Floats:
    """The last two axes are the two lexicons and the sums."""
    types, length_bits, letters, letter_logs, tokens, token_logs = np.moveaxis(sums, -1, 0)
    lexicon = _list_bits(types) + length_bits + _times_log(letters) - letter_logs
    text = _list_bits(tokens) + _times_log(tokens) - token_logs
    return 1 + (lexicon + text).sum(axis=-1)


@kernel
def list_bits(items: float) -> float:
    """The paper's λ: bits to say how long a list is."""
    log = math.log2(items + 1)
    return math.floor(log) + 2 * math.floor(math.log2(log + 1)) + 1


@kernel
def times_log(count: float) -> float:
    return count * math.log2(count) if count > 0 else 0.0


_list_bits = np.vectorize(list_bits, otypes=[float])
_times_log = np.vectorize(times_log, otypes=[float])
