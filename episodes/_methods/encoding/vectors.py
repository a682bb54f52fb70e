"""One symbol for each distinct vector of symbols. Two vectors never share one."""

from collections.abc import Iterable

import numpy as np

from episodes._arrays import Ints


def number_vectors(streams: Iterable[Ints], steps: int) -> tuple[Ints, Ints]:
    """A number for the vector at each step, and the step at which each number first appears.

    Vectors are numbered in order of appearance, so the order of the streams makes no difference.
    """
    keys, possible = np.zeros(steps, dtype=np.int64), 1
    for stream in streams:
        size = int(stream.max()) + 1
        if possible * size >= 2**63:
            distinct, keys = np.unique(keys, return_inverse=True)
            possible = len(distinct)
        keys *= size
        keys += stream
        possible *= size
    _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    return np.argsort(order)[codes], firsts[order]
