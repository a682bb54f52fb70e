"""The channels that together say where one body is and which way it faces."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from episodes._arrays import Bools, Floats, Times
from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._timeline.interpretation import rotations

PLACES = ("position", "latitude", "longitude", "altitude", "quaternion", "heading")
RATES = ("forward speed", "sideways speed", "ground speed", "climb rate", "turn rate")
_NO_MEANING = Meaning()
_EARTH_RADIUS = 6_371_000


@dataclass(frozen=True, eq=False)
class Samples:
    """Channels that were sampled together, in metres and radians, less the samples with holes."""

    channels: tuple[Channel, ...]
    known: Bools
    """Which of the channels' samples these are."""
    values: Floats
    """Shape (rows, known samples)."""

    @property
    def times(self) -> Times:
        return self.channels[0].times[self.known]

    def filled(self, values: Floats) -> Floats:
        """Values for the known samples, with NaN put in for the others."""
        whole = np.full(len(self.known), np.nan)
        whole[self.known] = values
        return whole


@dataclass(eq=False)
class Pose:
    group: str
    meaning: Meaning
    """Of one of its channels: they agree on axes and source."""
    parts: dict[str, Channel] = field(default_factory=dict)
    """By quantity and part, such as `position x` or `heading`."""
    rates: list[Channel] = field(default_factory=list)
    """The speeds and turn rates that were recorded with it."""

    @property
    def is_gps(self) -> bool:
        return "latitude" in self.parts

    @property
    def has_compass(self) -> bool:
        """Whether it is a GPS position with a heading that counts clockwise from north."""
        facing = (c for name, c in self.parts.items() if name.startswith(("heading", "quaternion")))
        return self.is_gps and any(meaning_of(channel).ned for channel in facing)

    @property
    def leftwards(self) -> int:
        """The sign that makes y and headings count to the left, and z upwards."""
        return -1 if self.meaning.ned else 1

    @cached_property
    def plane(self) -> Samples | None:
        """Rows x and y, with y to the left of x. For GPS, east and north of the first fix."""
        if fixes := self.fixes:
            latitude, longitude = fixes.values
            turned = np.diff(np.unwrap(longitude), prepend=longitude[:1])
            east, north = np.cumsum(turned * np.cos(latitude)), latitude - latitude[:1]
            return Samples(fixes.channels, fixes.known, _EARTH_RADIUS * np.array([east, north]))
        if plane := self._samples("position x", "position y"):
            plane.values[1] *= self.leftwards
        return plane

    @cached_property
    def fixes(self) -> Samples | None:
        """Rows latitude and longitude. A receiver without a fix reports zeros."""
        return self._samples("latitude", "longitude", zero_is_unset=True)

    @cached_property
    def height(self) -> Samples | None:
        if height := self._samples("position z"):
            height.values[0] *= self.leftwards
        return height or self._samples("altitude")

    @cached_property
    def quaternion(self) -> Samples | None:
        """Rows w, x, y and z, of unit length."""
        found = self._samples(*(f"quaternion {part}" for part in "wxyz"), zero_is_unset=True)
        if found:
            found.values[:] /= np.linalg.norm(found.values, axis=0)
        return found

    @cached_property
    def heading(self) -> Samples | None:
        """One row, counted anticlockwise from the plane's x axis, without wraps."""
        if found := self.quaternion:
            angles = rotations.yaw(found.values)
        elif found := self._samples("heading"):
            angles = np.unwrap(found.values[0])
        else:
            return None
        angles = np.pi / 2 - angles if self.has_compass else self.leftwards * angles
        return Samples(found.channels, found.known, angles[None])

    def _samples(self, *parts: str, zero_is_unset: bool = False) -> Samples | None:
        channels = tuple(self.parts[part] for part in parts if part in self.parts)
        if len(channels) < len(parts) or not all(
            np.array_equal(channel.times, channels[0].times) for channel in channels[1:]
        ):
            return None
        values = np.array([c.values.astype(np.float64) * meaning_of(c).to_si for c in channels])
        known = np.isfinite(values).all(axis=0)
        if zero_is_unset:
            known &= values.any(axis=0)
        return Samples(channels, known, values[:, known])


def meaning_of(channel: Channel) -> Meaning:
    return channel.meaning or _NO_MEANING


def group_of(channel: Channel) -> str:
    return meaning_of(channel).group or channel.topic


def find_poses(channels: Iterable[Channel]) -> list[Pose]:
    numeric = [c for c in channels if c.meaning and c.categories is None and len(c.values)]
    poses: dict[str, Pose] = {}
    for channel in numeric:
        meaning, group = meaning_of(channel), group_of(channel)
        if meaning.quantity in PLACES:
            pose = poses.setdefault(group, Pose(group, meaning))
            pose.parts.setdefault(f"{meaning.quantity} {meaning.part}".strip(), channel)
    for channel in numeric:
        if meaning_of(channel).quantity in RATES and group_of(channel) in poses:
            poses[group_of(channel)].rates.append(channel)
    return list(poses.values())
