"""All the logs of a run as one flat sequence for each stream."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import Bools, Ints
from episodes._methods.types import Streams

BREAK = -1
"""Stands between two logs. No n-gram, window or word holds one."""


def sequence(streams: Streams, stream: int) -> Ints:
    """One stream of one log, in the type that the kernels are compiled for."""
    return np.array(streams.symbols[stream], dtype=np.int32)


def joined(corpus: Sequence[Streams], stream: int) -> Ints:
    """One stream of every log, with a break between each log and the next."""
    parts = [part for log in corpus for part in (log.symbols[stream], [BREAK])]
    return np.concatenate(parts[:-1], dtype=np.int32, casting="unsafe")


def varying(corpus: Sequence[Streams]) -> tuple[int, ...]:
    """The streams that change within some log. The others have nothing to vote on."""
    changes = [(log.symbols[:, 1:] != log.symbols[:, :-1]).any(axis=1) for log in corpus]
    return tuple(np.flatnonzero(np.any(changes, axis=0)).tolist())


def edges(symbols: Ints) -> Bools:
    """The steps at which no boundary can be chosen: the breaks, and the first of each log."""
    breaks = symbols == BREAK
    return breaks | np.concatenate(([True], breaks[:-1]))
