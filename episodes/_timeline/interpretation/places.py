"""Yaw and altitude: people look at them, though methods get only their rates."""

from collections.abc import Iterator, Sequence

import numpy as np

from episodes._log import Channel
from episodes._meaning import Meaning
from episodes._timeline.interpretation.motion import derived_from
from episodes._timeline.interpretation.poses import Pose

_MAX_POSES = 4
_MIN_SAMPLES = 10
_MIN_CLIMB = 0.2
"""Metres. A ground robot's height says nothing."""


def places_of(poses: Sequence[Pose]) -> list[Channel]:
    """Of the poses with most samples. Yaw counts as the log's axes have it, and does not wrap."""
    bodies = [pose for pose in poses if pose.meaning.source == "measured"]
    bodies.sort(key=lambda pose: -max(len(part.times) for part in pose.parts.values()))
    return [channel for pose in bodies[:_MAX_POSES] for channel in _places(pose)]


def _places(pose: Pose) -> Iterator[Channel]:
    if (heading := pose.heading) and len(heading.times) >= _MIN_SAMPLES and np.ptp(heading.values):
        angles = heading.values[0]
        angles = np.pi / 2 - angles if pose.has_compass else pose.leftwards * angles
        yaw = heading.filled(np.degrees(angles))
        yield derived_from(pose, heading.channels, yaw, Meaning(unit="deg", name="yaw")).channel
    height = pose.height
    if height and len(height.times) >= _MIN_SAMPLES and np.ptp(height.values) >= _MIN_CLIMB:
        metres, meaning = height.filled(height.values[0]), Meaning(unit="m", name="altitude")
        yield derived_from(pose, height.channels, metres, meaning).channel
