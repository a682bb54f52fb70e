"""Which channels a method gets to see, and in what form.

Channels without a stated meaning pass through untouched, unless they make up a wide array.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from episodes._arrays import SECOND
from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._readers.selection import selects
from episodes._timeline.interpretation.arrays import summaries, wide_arrays, without_long_arrays
from episodes._timeline.interpretation.derived import Derived
from episodes._timeline.interpretation.motion import motion_of, wheel_speed
from episodes._timeline.interpretation.overrides import asked_for, asks_for_elements
from episodes._timeline.interpretation.poses import Pose, find_poses, group_of, meaning_of
from episodes._timeline.interpretation.states import named_states
from episodes._timeline.options import TimelineOptions
from episodes._timeline.rhythm import usual_interval
from episodes._timeline.screening import reason_to_skip
from episodes._timeline.values import is_constant

_RATE_RECORDED = "a position or heading, whose recorded rate is used instead"
_TOO_SPARSE = "a pose with too few messages to give a speed"
_FIX_NOT_NEEDED = "a position on the map or the globe; odometry gives the speed with less noise"
_FEW_MESSAGES = 20
_FAR_MORE = 10
_COVARIANCE = 36
"""Elements. An array up to this size that `--include` brought back stays as recorded."""
_LIKE_SIZES = 2
_SILENCE = 5
"""A pose has ended when the log goes on without it for this many of its usual intervals."""


@dataclass(eq=False)
class Interpretation:
    recorded: list[Channel]
    """The channels that are used as they are."""
    derived: list[Derived] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """The reason for each channel that has no say at all."""
    poses: list[Pose] = field(default_factory=list)

    @property
    def channels(self) -> list[Channel]:
        return [*self.recorded, *(each.channel for each in self.derived)]

    def leave_out(self, reasons: dict[str, str]) -> None:
        self.left_out |= reasons
        self.recorded = [channel for channel in self.recorded if channel.name not in reasons]

    def replace_sources(self, derived: Sequence[Derived]) -> None:
        sources = {name for each in derived for name in each.sources}
        self.derived += derived
        self.recorded = [channel for channel in self.recorded if channel.name not in sources]


def interpret(
    channels: Sequence[Channel], options: TimelineOptions, *, clocked: bool
) -> Interpretation:
    """A model from before formats were interpreted gets the channels as recorded, and a path."""
    if not options.interpret:
        return Interpretation(without_long_arrays(channels), poses=find_poses(channels))
    wanted = asked_for(channels, options.include)
    found = Interpretation([_plain(c) if c.name in wanted else named_states(c) for c in channels])
    found.leave_out({c.name: why for c in found.recorded if (why := meaning_of(c).left_out)})
    found.poses = find_poses(channels)
    if clocked:
        _use_motion(found, find_poses(found.recorded) if wanted else found.poses)
        _use_wheel_speeds(found)
    if found.left_out and not any(map(_is_measurement, found.channels)):
        found = Interpretation([_plain(c) for c in channels], poses=found.poses)
    _use_summaries(found, options, wanted)
    taken = {channel.name for channel in channels}
    found.derived = [
        _renamed(each) if each.channel.name in taken else each
        for each in found.derived
        if not selects(each.channel.name, options.exclude)
    ]
    return found


def _plain(channel: Channel) -> Channel:
    return replace(channel, meaning=channel.meaning and Meaning(unit=channel.meaning.unit))


def _is_measurement(channel: Channel) -> bool:
    if meaning_of(channel).quantity:
        return True
    return channel.categories is None and not reason_to_skip(channel)


def _use_motion(found: Interpretation, poses: Sequence[Pose]) -> None:
    sampled = [channel.times for channel in found.recorded if len(channel.times)]
    most = max(map(len, sampled), default=0)
    end = max((int(times[-1]) for times in sampled), default=0)
    has_odometry = any(map(_is_odometry, poses))
    derived: list[Derived] = []
    reasons: dict[str, str] = {}
    for pose in poses:
        parts = [channel for part in _whole_parts(pose) for channel in part]
        messages = max((len(channel.times) for channel in parts), default=0)
        is_sparse = messages < _FEW_MESSAGES and most >= _FAR_MORE * messages
        if is_sparse and pose.meaning.source != "link":
            reasons |= {channel.name: _TOO_SPARSE for channel in parts}
            continue
        if (pose.is_gps or pose.meaning.absolute) and has_odometry:
            reasons |= {channel.name: _FIX_NOT_NEEDED for channel in parts}
            continue
        motion = [_ended(each, end) for each in motion_of(pose)]
        used = {name for each in motion for name in each.sources}
        reasons |= {c.name: _RATE_RECORDED for c in parts if c.name not in used}
        derived += motion
    found.leave_out(reasons)
    found.replace_sources(derived)


def _is_odometry(pose: Pose) -> bool:
    speeds = (c for c in pose.rates if meaning_of(c).quantity == "forward speed")
    return not pose.is_gps and any(len(speed.times) >= _FEW_MESSAGES for speed in speeds)


def _whole_parts(pose: Pose) -> Iterator[tuple[Channel, ...]]:
    """Half a position or quaternion, as `--exclude` may leave, stays as recorded."""
    is_link = pose.meaning.source == "link"
    parts = [pose.quaternion] if is_link else [pose.plane, pose.height, pose.heading]
    return (part.channels for part in parts if part)


def _ended(derived: Derived, end: int) -> Derived:
    """A value holds until the next, but the last speed must not last for the rest of the log."""
    channel = derived.channel
    is_rate = meaning_of(channel).unit.endswith("/s") and len(channel.times) > 1
    if is_rate and end - channel.times[-1] > max(_SILENCE * usual_interval(channel.times), SECOND):
        channel.values[-1] = np.nan
    return derived


def _use_wheel_speeds(found: Interpretation) -> None:
    def joints(quantity: str) -> dict[tuple[str, str], Channel]:
        matching = (c for c in found.recorded if meaning_of(c).quantity == quantity)
        return {(group_of(channel), meaning_of(channel).part): channel for channel in matching}

    wheels = joints("wheel angle")
    measured = {
        key
        for key, speed in joints("joint velocity").items()
        if key in wheels and (np.nan_to_num(speed.values).any() or is_constant(wheels[key]))
    }
    found.leave_out({wheels[key].name: _RATE_RECORDED for key in wheels if key in measured})
    found.replace_sources([wheel_speed(wheels[key]) for key in wheels if key not in measured])


def _use_summaries(found: Interpretation, options: TimelineOptions, wanted: set[str]) -> None:
    arrays = {
        name: elements
        for name, elements in wide_arrays(found.channels).items()
        if not (elements[0].name in wanted and len(elements) <= _COVARIANCE)
    }
    members = {element.name for elements in arrays.values() for element in elements}
    others = (channel for channel in found.channels if channel.name not in members)
    sizes = [len(elements) for elements in arrays.values()]
    if not arrays or (
        max(sizes) <= _LIKE_SIZES * min(sizes) and not any(map(_is_measurement, others))
    ):
        return  # Arrays of like size with nothing beside them outvote nothing.
    derived = [
        summary
        for name, elements in arrays.items()
        if not asks_for_elements(elements[0].name, options.include)
        for summary in summaries(name, elements)
    ]
    summarised = {name for each in derived for name in each.sources}
    origins = {each.channel.name: each.sources for each in found.derived}
    derived = [
        replace(each, sources=tuple(x for name in each.sources for x in origins.get(name, [name])))
        for each in derived
    ]
    found.derived = [each for each in found.derived if each.channel.name not in summarised]
    found.replace_sources(derived)


def _renamed(derived: Derived) -> Derived:
    channel = derived.channel
    return replace(derived, channel=replace(channel, name=f"{channel.name} (derived)"))
