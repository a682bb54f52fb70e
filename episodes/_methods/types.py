"""What a method is asked for, what it reads, and what it answers for one log."""

from dataclasses import dataclass, replace
from typing import Literal

from episodes._arrays import Floats, Ints

Scale = Literal["fine", "default", "coarse"]
SCALES: tuple[Scale, ...] = ("fine", "default", "coarse")


@dataclass(frozen=True)
class Goal:
    """How finely to cut. With neither `length` nor `count`, the method decides."""

    length: float | None = None
    """Steps in a typical episode."""
    count: int | None = None
    """Episodes in each log."""
    rescale: bool = False
    """Whether `length` is another than the one that the model was fitted with."""


@dataclass(frozen=True)
class Reason:
    """Who voted most for a boundary, strongest first."""

    channels: tuple[str, ...] = ()
    experts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Segmentation:
    """One log's episodes at the default scale, and optionally at a finer and a coarser one."""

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
    fine: "Segmentation | None" = None
    """Has all of these boundaries, and more. None means the same as the default scale."""
    coarse: "Segmentation | None" = None
    """Has some of these boundaries, and no others. None means the same as the default scale."""
    certainty: Floats | None = None
    """For each step, the probability that its kind is right. Only taught models give it."""

    def __post_init__(self) -> None:
        # All scales share one array of votes, which is then stored once.
        for scale in ("fine", "coarse"):
            other = getattr(self, scale)
            if other is not None and other.votes is not self.votes:
                object.__setattr__(self, scale, replace(other, votes=self.votes))

    def at_scale(self, scale: Scale) -> "Segmentation":
        """That scale alone, without `fine` and `coarse`."""
        other = {"fine": self.fine, "default": None, "coarse": self.coarse}[scale]
        return other or replace(self, fine=None, coarse=None)


@dataclass(frozen=True, eq=False)
class Streams:
    """Sequences of small integers over the same steps.

    `symbols` has shape (streams, steps), and its row k is stream `names[k]`. Symbols below
    `sizes[k]` mean the same in every log of a model; larger ones were not seen in fitting.
    `lines` are the first steps of a text's lines, which only `mbdp1` reads.
    """

    symbols: Ints
    names: tuple[str, ...]
    sizes: tuple[int, ...]
    lines: Ints | None = None

    @property
    def steps(self) -> int:
        return self.symbols.shape[1]
