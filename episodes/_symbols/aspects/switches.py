"""The flags, enums and strings of a log as one sequence of runs."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints

_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Switches:
    """The steps at which the joint state changes, with a 64-bit key for the states either side."""

    steps: Ints
    before: Ints
    after: Ints


def switches_of(readings: Iterable[Floats], steps: int) -> Switches:
    keys: Ints = np.zeros(steps, np.uint64)
    for states in readings:
        keys = joined(keys, states.astype(np.uint64))
    changes = np.flatnonzero(keys[1:] != keys[:-1]) + 1
    return Switches(changes, keys[changes - 1], keys[changes])


def joined(first: Ints, second: Ints) -> Ints:
    """A key for each ordered pair."""
    mixed = (first + np.uint64(1)) * _MIXER
    return (mixed ^ (mixed >> np.uint64(29))) + second
