"""The two set-ups of the playpen. They differ in how long behaviours last."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Regime:
    """Lengths are in metres and times in seconds."""

    step: float
    pen: float
    """The side of the square playpen."""
    objects: int
    sight: float
    """How far the camera makes out an object."""
    orbit: tuple[float, float]
    """The shortest and longest time that an object holds the robot's interest."""
    boredom: tuple[float, float]
    """How long it then ignores all objects."""


REGIMES = {
    "short": Regime(step=0.4, pen=6, objects=5, sight=2.5, orbit=(2.5, 5.5), boredom=(1, 4)),
    "long": Regime(step=0.15, pen=12, objects=5, sight=6, orbit=(18, 44), boredom=(8, 24)),
}
