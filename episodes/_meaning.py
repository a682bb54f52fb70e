"""What a format or message type defines about a channel.

A reader states it in `Channel.meaning`, and changes neither the channel's name nor its values.
The step from a log to its timeline acts on it, and so do descriptions of kinds and figures.
"""

import math
from dataclasses import dataclass
from typing import Literal

Quantity = Literal[
    "",
    # Where a body is and which way it faces. The timeline has their rates instead.
    "position",
    "latitude",
    "longitude",
    "altitude",
    "quaternion",
    "heading",
    "wheel angle",
    # How it moves. Kinds are described by these first.
    "forward speed",
    "sideways speed",
    "ground speed",
    "climb rate",
    "turn rate",
    "roll",
    "pitch",
    "joint position",
    "joint velocity",
    "mode",
]

IN_THE_AIR = "in the air"
ON_THE_GROUND = "on the ground"
ROVER = "rover"
"""States of a `mode` that tell hovering from standing still."""

_TO_SI = {
    "mm": 1e-3,
    "cm": 1e-2,
    "mm/s": 1e-3,
    "cm/s": 1e-2,
    "deg": math.pi / 180,
    "deg/s": math.pi / 180,
    "cdeg": math.pi / 180e2,
    "1e-7 deg": math.pi / 180e7,
}


@dataclass(frozen=True)
class Meaning:
    """Every field is optional: `Meaning(unit="V")` states a unit and nothing else."""

    quantity: Quantity = ""
    unit: str = ""
    """Of the values as recorded. With a `quantity`: m, rad, m/s, rad/s or a key of `_TO_SI`."""
    part: str = ""
    """`x`, `y` or `z` of a position; those or `w` of a quaternion; the name of a joint."""
    group: str = ""
    """Shared by the channels of one pose, and the start of the names of those derived from it.
    Empty for the channel's topic."""
    ned: bool = False
    """Whether axes are north-east-down and forward-right-down, as in aircraft, so that headings
    and turn rates count clockwise and a climb rate downwards. Otherwise z is up, as in ROS.
    An altitude counts upwards in both."""
    source: Literal["measured", "commanded", "link"] = "measured"
    """`link` is the pose of one part of the robot relative to another."""
    name: str = ""
    """What to call it for short, such as `airspeed`. Empty for the quantity or the field's name."""
    states: tuple[tuple[int, str], ...] = ()
    """The names of an enum's values. The timeline has the names in place of the numbers."""
    left_out: str = ""
    """Why it is not used unless `--include` names it, such as `a covariance`."""
    minor: bool = False
    """Whether it is left out only for being one of too many, so that naming its topic is enough."""
    absolute: bool = False
    """Whether a pose comes from localisation: like GPS, it jumps but does not drift."""
    derived: bool = False
    """Set by the timeline on a channel that it worked out from recorded ones."""

    @property
    def to_si(self) -> float:
        """The factor that turns its values into metres, radians and seconds."""
        return _TO_SI.get(self.unit, 1.0)
