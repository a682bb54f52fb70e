"""Where a robot went, seen from above."""

from dataclasses import dataclass, replace

from episodes._arrays import Floats


@dataclass(frozen=True, eq=False)
class Track:
    """A position in metres for each step of a timeline; NaN where it is not known.

    Drawn with `x` to the right and `y` up, a left turn bends left.
    """

    name: str
    """The pose or topic that it comes from."""
    x: Floats
    y: Floats
    axes: tuple[str, str] = ("x", "y")
    """What to call the two axes: `east` and `north` where that is known."""
    origin: tuple[float, float] | None = None
    """For a GPS track, the latitude and longitude of (0, 0), in degrees."""

    def excerpt(self, start: int, stop: int) -> "Track":
        return replace(self, x=self.x[start:stop].copy(), y=self.y[start:stop].copy())
