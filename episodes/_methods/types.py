"""What a method is asked for, and what it answers for one log."""

from dataclasses import dataclass

from episodes._arrays import Floats, Ints


@dataclass(frozen=True)
class Goal:
    """How finely to cut. With neither field, the method decides."""

    length: float | None = None
    """Steps in a typical episode."""
    count: int | None = None
    """Episodes in each log."""


@dataclass(frozen=True)
class Reason:
    """Who voted most for a boundary, strongest first."""

    channels: tuple[str, ...] = ()
    experts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Segmentation:
    boundaries: Ints
    """The first step of each episode but the first, in increasing order."""
    votes: Floats
    """For each step, the summed votes for a boundary just before it."""
    confidence: Floats
    """For each boundary, from 0 to 1."""
    reasons: tuple[Reason, ...] = ()
    """For each boundary; empty where a method has none to give."""
    kinds: tuple[str, ...] = ()
    """For each episode, the name of its kind; empty until kinds are assigned."""


@dataclass(frozen=True, eq=False)
class Streams:
    """Sequences of small integers over the same steps.

    `symbols[k]` is stream `names[k]`. Its symbols below `sizes[k]` mean the same in every log of
    a model; larger ones were not seen in learning. `lines` are the first steps of a text's lines,
    for the one method that is allowed to know them.
    """

    symbols: Ints
    names: tuple[str, ...]
    sizes: tuple[int, ...]
    lines: Ints | None = None

    @property
    def steps(self) -> int:
        return self.symbols.shape[1]
