"""How a body moves, from its pose: speeds along its own axes, its turn rate and its tilt.

Derived rates follow REP 103 whatever the log's axes: forward, left and up are positive.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from episodes._arrays import SECOND, Floats
from episodes._log import Channel
from episodes._meaning import Meaning, Quantity
from episodes._timeline.interpretation import rotations
from episodes._timeline.interpretation.derived import Derived
from episodes._timeline.interpretation.poses import Pose, Samples, meaning_of
from episodes._timeline.interpretation.rates import WINDOW, rate_of, summed
from episodes._timeline.values import is_constant

_GPS_WINDOW = 1.0
"""Seconds. A fix wanders by decimetres."""
_ANGLE_DECIMALS = 4


def motion_of(pose: Pose) -> list[Derived]:
    """Without the rates that were recorded with the pose, unless they were never filled in."""
    if pose.meaning.source == "link":
        return list(_link_rates(pose))
    recorded = {meaning_of(channel).quantity for channel in pose.rates}
    is_unfilled = not any(np.nan_to_num(channel.values).any() for channel in pose.rates)
    if is_unfilled and not all(map(is_constant, pose.parts.values())):
        recorded = set()
    found = list(_tilt(pose))
    if recorded.isdisjoint({"forward speed", "ground speed"}):
        found += _speeds(pose)
    if "climb rate" not in recorded and (height := pose.height):
        found.append(_rate(pose, "climb rate", height, height.values[0]))
    if "turn rate" not in recorded:
        found += _turn_rate(pose)
    return found


def wheel_speed(channel: Channel) -> Derived:
    meaning = replace(meaning_of(channel), quantity="joint velocity", unit="rad/s", name="")
    rates = rate_of(channel.times, channel.values * meaning_of(channel).to_si)
    return Derived.of([channel], f"{channel.name}.rate", rates, meaning)


def _tilt(pose: Pose) -> Iterator[Derived]:
    if quaternion := pose.quaternion:
        names: tuple[Quantity, ...] = ("roll", "pitch")
        for name, angles in zip(names, rotations.roll_and_pitch(quaternion.values), strict=True):
            degrees = quaternion.filled(np.degrees(angles).round(_ANGLE_DECIMALS) + 0.0)
            yield derived_from(pose, quaternion.channels, degrees, Meaning(name, "deg"))


def _speeds(pose: Pose) -> Iterator[Derived]:
    plane, heading = pose.plane, pose.heading
    if plane is None:
        return
    if heading is None or not heading.known.any() or not plane.known.any():
        x, y = (rate_of(plane.times, row, _window(pose)) for row in plane.values)
        speed = plane.filled(np.hypot(x, y))
        yield derived_from(pose, plane.channels, speed, Meaning("ground speed", "m/s"))
        return
    start = plane.times[0]
    angles = np.interp(
        (plane.times - start) / SECOND, (heading.times - start) / SECOND, heading.values[0]
    )
    x, y = plane.values
    moves = np.diff(x + 1j * y) * np.exp(-0.5j * (angles[:-1] + angles[1:]))
    yield _rate(pose, "forward speed", plane, summed(moves.real))
    yield _rate(pose, "sideways speed", plane, summed(moves.imag))


def _turn_rate(pose: Pose) -> Iterator[Derived]:
    if quaternion := pose.quaternion:
        about_z = rotations.turns(quaternion.values, own_axes=False)[2]
        yield _rate(pose, "turn rate", quaternion, pose.leftwards * summed(about_z))
    elif heading := pose.heading:
        yield _rate(pose, "turn rate", heading, heading.values[0])


def _link_rates(pose: Pose) -> Iterator[Derived]:
    """A link's position stays as recorded: how far an arm reaches is part of what it does."""
    if quaternion := pose.quaternion:
        steps = rotations.turns(quaternion.values, own_axes=True)
        for axis, turns in zip(("roll", "pitch", "yaw"), steps, strict=True):
            rates = _filled_rate(quaternion, summed(turns), WINDOW)
            meaning = Meaning(unit="rad/s", name=f"{axis} rate")
            yield derived_from(pose, quaternion.channels, rates, meaning)


def _rate(pose: Pose, quantity: Quantity, samples: Samples, values: Floats) -> Derived:
    is_turn = quantity == "turn rate"
    rates = _filled_rate(samples, values, WINDOW if is_turn else _window(pose))
    return derived_from(
        pose, samples.channels, rates, Meaning(quantity, "rad/s" if is_turn else "m/s")
    )


def _filled_rate(samples: Samples, values: Floats, window: float) -> Floats:
    known = values[: np.count_nonzero(samples.known)]  # A sum of no steps still has its zero.
    return samples.filled(rate_of(samples.times, known, window))


def _window(pose: Pose) -> float:
    return _GPS_WINDOW if pose.is_gps else WINDOW


def derived_from(
    pose: Pose, sources: Sequence[Channel], values: Floats, meaning: Meaning
) -> Derived:
    """A channel of the pose, named after what it measures: `/odom/turn_rate`."""
    field = (meaning.name or meaning.quantity).replace(" ", "_")
    separator = "." if pose.group.endswith("]") or "." in pose.group else "/"
    name = f"{pose.group}{separator}{field}" if pose.group else field
    meaning = replace(meaning, group=pose.group, source=pose.meaning.source)
    return Derived.of(sources, name, values, meaning)
