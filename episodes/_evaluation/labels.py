"""The true behaviours of one log."""

from dataclasses import dataclass

from episodes._arrays import Ints


@dataclass(frozen=True, eq=False)
class Labels:
    """Runs of steps that tile a log.

    Run i begins at step `starts[i]`, and `starts[0]` is 0. `names[i]` is its label, or None where
    nothing is known. Neighbours may share a name, as two laps or two equal words do.
    """

    starts: Ints
    names: tuple[str | None, ...]
