"""The true behaviours of one log."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from episodes._arrays import Bools, Ints
from episodes._errors import InputError
from episodes._spelling import usual_spellings


class MissingLabelsError(InputError):
    """The labels say nothing about this log, though they may about others."""


@dataclass(frozen=True, eq=False)
class Labels:
    """Runs of steps that tile a log.

    Run i begins at step `starts[i]`, and `starts[0]` is 0. `names[i]` is its label, or None where
    nothing is known. Neighbours may share a name, as two laps or two equal words do. An empty
    name marks an episode without saying what it is.

    `edges` says whether a label's edge beside an unknown stretch is a boundary. An interval's is:
    someone marked where the behaviour ends. A channel that falls silent says no such thing.
    """

    starts: Ints
    names: tuple[str | None, ...]
    edges: bool = False
    notes: tuple[str, ...] = ()

    @cached_property
    def known(self) -> Bools:
        """For each run, whether it is labelled."""
        return np.array([name is not None for name in self.names], dtype=bool)

    @cached_property
    def is_boundary(self) -> Bools:
        """For each run but the first, whether it starts at a true boundary."""
        before, after = self.known[:-1], self.known[1:]
        return before | after if self.edges else before & after

    @property
    def boundaries(self) -> Ints:
        return self.starts[1:][self.is_boundary]

    def lengths(self, steps: int) -> Ints:
        """The length of each run, in a log of this many steps."""
        return np.diff(self.starts, append=steps)

    def excerpt(self, first: int, stop: int) -> "Labels":
        """Of the steps from `first` to `stop`, which then count from 0."""
        runs = slice(int(self.runs_at(np.array(first))), int(self.runs_at(np.array(stop - 1))) + 1)
        starts = np.maximum(self.starts[runs] - first, 0)
        return replace(self, starts=starts, names=self.names[runs])

    def runs_at(self, steps: Ints) -> Ints:
        return np.searchsorted(self.starts, steps, side="right") - 1


def spelled_alike(labels: Sequence[Labels]) -> list[Labels]:
    """The labels of several logs, with one spelling for `Drive` in one and `drive` in another."""
    usual = usual_spellings(Counter(name for own in labels for name in own.names if name))
    return [replace(own, names=tuple(name and usual[name] for name in own.names)) for own in labels]
