"""Small pictures from a bag's camera, at given times."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Times
from episodes._readers.joining.halves import bag_of
from episodes._readers.options import ReadOptions
from episodes._readers.ros.containers import bag
from episodes._readers.ros.containers.messages import Connection, Message
from episodes._readers.ros.decoding.images import Thumbnail, holds_images, thumbnail
from episodes._readers.ros.replaying import replay
from episodes._readers.selection import selects
from episodes._readers.source import MIXED, Source

_BAG_FORMATS = ("ros1", "ros2", "mcap")
_FAR = 2**62


@dataclass(frozen=True)
class Pictures:
    """For each time asked for, the camera's nearest image; None where that one is damaged."""

    topic: str
    jpegs: list[bytes | None]
    times: list[int | None]
    """When each was taken, in nanoseconds on the log's clock. It may be far from the time asked."""


def pictures_near(
    source: Source,
    options: ReadOptions,
    times: Sequence[int],
    *,
    side: int = 160,
    topic: str | None = None,
) -> Pictures | None:
    """JPEGs of at most `side` pixels a side; None if the log is no bag or has no usable camera.

    Without a `topic`, the camera is one that ran for most of these times, colour before grey and
    depth, and none that `options.exclude` names. Memory holds one full image for each camera.
    """

    def is_camera(connection: Connection) -> bool:
        if not holds_images(connection):
            return False
        if topic:
            return connection.name == "/" + topic.lstrip("/")
        return not selects(connection.name, options.exclude)

    if source.format == MIXED:
        source, options = bag_of(source, options)
    if source.format not in _BAG_FORMATS or not len(times) or not bag.may_hold(source, is_camera):
        return None
    targets, places = np.unique(np.array(times, np.int64), return_inverse=True)
    cameras = replay(source, options, lambda: _Cameras(is_camera, targets, side))[0].by_topic
    for camera in cameras.values():
        camera.settle(until=_FAR)
    best = max(sorted(cameras), key=lambda name: cameras[name].merit(), default=None)
    if best is None or not any(cameras[best].nearest):
        return None
    found = [cameras[best].nearest[place] for place in places]
    jpegs = [each[1].jpeg if each else None for each in found]
    return Pictures(best, jpegs, [each[0] if each else None for each in found])


class _Cameras:
    def __init__(self, wants: Callable[[Connection], bool], targets: Times, side: int) -> None:
        self._wants = wants
        self.by_topic: dict[str, _Camera] = defaultdict(lambda: _Camera(targets, side))

    def wants(self, connection: Connection) -> bool:
        return self._wants(connection)

    def offer(self, message: Message, time: int) -> None:
        self.by_topic[message[0].name].offer(message, time)


class _Camera:
    """An image is held until the next one shows which targets it is nearest to, if any."""

    def __init__(self, targets: Times, side: int) -> None:
        self.targets, self.side = targets, side
        self.nearest: list[tuple[int, Thumbnail] | None] = [None] * len(targets)
        self.distances = np.full(len(targets), _FAR)
        self.held: tuple[Message, int] | None = None
        self.since = -_FAR

    def offer(self, message: Message, time: int) -> None:
        if self.held:
            halfway, in_order = (self.held[1] + time) // 2, self.held[1] <= time
            self.settle(until=halfway if in_order else _FAR)
            self.since = halfway if in_order else -_FAR
        self.held = message, time

    def settle(self, until: int) -> None:
        """Give the held image to the targets in (`since`, `until`] that have no nearer one."""
        first, stop = self.targets.searchsorted([self.since, until], side="right")
        if self.held is None or first == stop:
            return
        (connection, _, payload, _), time = self.held
        distances = np.abs(self.targets[first:stop] - time)
        nearer = np.flatnonzero(distances < self.distances[first:stop])
        if len(nearer) and (picture := thumbnail(connection, payload, self.side)):
            self.distances[first + nearer] = distances[nearer]
            for index in first + nearer:
                self.nearest[index] = time, picture

    def merit(self) -> tuple[bool, bool, int]:
        """A camera that ran for most of the log, then colour, then the number of pictures."""
        pictures = dict(filter(None, self.nearest))
        in_colour = any(picture.in_colour for picture in pictures.values())
        return 2 * len(pictures) > len(self.targets), in_colour, len(pictures)
