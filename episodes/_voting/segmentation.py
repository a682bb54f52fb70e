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
