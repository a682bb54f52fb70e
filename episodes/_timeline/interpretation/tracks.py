"""Choosing the pose that shows a log's path from above."""

from collections.abc import Sequence

import numpy as np

from episodes._log import Channel
from episodes._timeline.interpretation.poses import Pose, Samples
from episodes._timeline.resampling import on_axis
from episodes._timeline.timeline import Axis
from episodes._track import Track

_MIN_EXTENT = 0.05
"""Metres. A body that stays within less has no path to show."""
_MIN_GPS_EXTENT = 20
_ENOUGH_SAMPLES = 50


def track_of(poses: Sequence[Pose], axis: Axis) -> Track | None:
    planes = [(pose, pose.plane) for pose in poses if pose.meaning.source != "link" and pose.plane]
    moving = [(pose, plane) for pose, plane in planes if _extent(plane) >= _MIN_EXTENT]
    if not moving:
        return None
    pose, plane = max(moving, key=lambda pair: _merit(*pair))
    x, y = (
        on_axis(Channel("", plane.channels[0].times, plane.filled(row)), axis).values
        for row in plane.values
    )
    name = plane.channels[0].topic if "[" not in pose.group else pose.group
    if fixes := pose.fixes:
        latitude, longitude = np.degrees(fixes.values[:, 0]).tolist()
        return Track(name or pose.group, x, y, ("east", "north"), (latitude, longitude))
    if pose.meaning.ned:
        return Track(name or pose.group, -y, x, ("east", "north"))
    return Track(name or pose.group, x, y)


def _extent(plane: Samples) -> float:
    return float(np.ptp(plane.values, axis=1).max()) if plane.known.any() else 0.0


def _merit(pose: Pose, plane: Samples) -> tuple[bool, bool, bool, int]:
    """Odometry drifts, unlike localisation and GPS. A short path is lost in the noise of GPS."""
    samples = int(np.count_nonzero(plane.known))
    is_fixed = _extent(plane) >= _MIN_GPS_EXTENT if pose.is_gps else pose.meaning.absolute
    measured = pose.meaning.source == "measured"
    return measured, samples >= _ENOUGH_SAMPLES, is_fixed, 0 if pose.is_gps else samples
