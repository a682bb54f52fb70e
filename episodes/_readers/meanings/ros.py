"""What ROS's common message types define: REP 103 for units and axes, REP 105 for frames.

Rules go by the fields of a message, so they also hold where a custom type contains a standard one,
and for messages that were exported as a table.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from episodes._log import Channel, Log
from episodes._meaning import Meaning, Quantity
from episodes._readers.source import JOINED

_BAG_FORMATS = ("ros1", "ros2", "mcap", "csv-topics")
_TABLE_FORMATS = ("csv", "jsonl", "parquet", JOINED)
_HEADER = re.compile(r"(?:^|[./])header[./](?:stamp|seq|frame_id)\b")
_EXPORT_CLOCKS = ("%time", "__time")
"""Of `rostopic echo -p` and of PlotJuggler."""

_PATH = re.compile(r"(?P<path>.*?)(?P<sender>(?<=[\w\]])\[(?!\d+\])[^\[\]]*\])?", re.DOTALL)
_WRAPPERS = re.compile(r"(?:(?:^|[./])(?:pose|twist|transform|drive))*[./]?$")
_VECTOR = re.compile(r"(?P<parent>(?:.*[./])?)(?P<vector>\w+)[./](?P<axis>[xyzw])")
_FIELD = re.compile(r"(?P<parent>(?:.*[./])?)(?P<field>\w+?)(?:\d*|\[\d+\]|\.length)")
_JOINT = re.compile(r"(?:.*[./])?(?P<field>positions?|velocity|velocities|effort)\[(?P<joint>.+)\]")
_TRANSFORM = re.compile(r"\[(?P<parent>[^\[\]]*)->(?P<child>[^\[\]]*)\]")
_NUMBERED = re.compile(r"\[\d+\]")

_WORLD_FRAME = re.compile(r"(?:^|[/_.])(?:map|odom|world|earth|utm|enu|ned)(?:$|[_\d])", re.I)
_MAP_FRAME = re.compile(r"(?:^|[/_])map$", re.I)
_ROBOT_FRAME = re.compile(r"base|link|camera|tool|optical", re.I)
_NED_FRAME = re.compile(r"(?:^|[/_])ned$", re.I)
_GOAL = re.compile(r"goal|desired|target|setpoint|cmd|command|reference", re.I)
"""Goals have the types of measurements. This only decides which of them describes a kind."""

_MANY_POSES = "poses[31]"
"""As in a plan, or the particles of a filter. A few poses may be objects that the robot sees."""
_WHEEL = re.compile(r"(?!.*(?:steer|suspension|drop)).*wheel", re.I)
_TWO_TURNS = 4 * math.pi
"""An arm's joint turns no farther than this. A wheel's angle is an odometer."""

_VECTOR_UNITS = {
    "angular_velocity": "rad/s",
    "linear_acceleration": "m/s²",
    "force": "N",
    "torque": "N·m",
    "magnetic_field": "T",
}
_TWIST: dict[tuple[str, str], Quantity] = {
    ("linear", "x"): "forward speed",
    ("linear", "y"): "sideways speed",
    ("linear", "z"): "climb rate",
    ("angular", "z"): "turn rate",
}
_LASER = Meaning(left_out="a laser scan")
_LASER_FIELDS = "angle_min angle_max angle_increment time_increment scan_time range_min range_max"
_GPS_QUALITY = Meaning(left_out="the quality of a GPS fix")
_BY_SIBLINGS: dict[tuple[str, ...], dict[str, Meaning]] = {
    ("latitude", "longitude"): {  # NavSatFix, GPSFix, GeoPoint
        "latitude": Meaning("latitude", "deg"),
        "longitude": Meaning("longitude", "deg"),
        "altitude": Meaning("altitude", "m"),
    },
    ("gdop", "err_horz"): {  # GPSFix
        "speed": Meaning("ground speed", "m/s"),
        "climb": Meaning("climb rate", "m/s"),
        "track": Meaning(left_out="a course over ground"),
        **dict.fromkeys(["gdop", "pdop", "hdop", "vdop", "tdop", "err"], _GPS_QUALITY),
        **{f"err_{x}": _GPS_QUALITY for x in ("horz", "vert", "track", "speed", "climb", "time")},
    },
    ("satellites_used", "satellites_visible"): {  # GPSStatus
        **dict.fromkeys(["satellites_used", "satellites_visible"], _GPS_QUALITY),
        **{f"satellite_visible_{x}": _GPS_QUALITY for x in ("prn", "z", "azimuth", "snr")},
        "satellite_used_prn": _GPS_QUALITY,
    },
    ("x", "y", "theta"): {  # Pose2D, turtlesim's Pose
        "x": Meaning("position", "m", part="x"),
        "y": Meaning("position", "m", part="y"),
        "theta": Meaning("heading", "rad"),
        "linear_velocity": Meaning("forward speed", "m/s"),
        "angular_velocity": Meaning("turn rate", "rad/s"),
    },
    ("steering_angle", "speed"): {  # AckermannDrive
        "steering_angle": Meaning(unit="rad"),
        "speed": Meaning("forward speed", "m/s", source="commanded"),
    },
    ("voltage", "design_capacity"): {  # BatteryState
        "voltage": Meaning(unit="V"),
        "cell_voltage": Meaning(unit="V"),
        "current": Meaning(unit="A"),
        "charge": Meaning(unit="Ah"),
        "temperature": Meaning(unit="°C"),
    },
    ("distance_remaining", "number_of_recoveries"): dict.fromkeys(  # Nav2's feedback
        ["distance_remaining", "navigation_time", "estimated_time_remaining"],
        Meaning(left_out="progress towards a goal"),
    ),
    ("range", "field_of_view"): {"range": Meaning(unit="m")},
    ("fluid_pressure", "variance"): {"fluid_pressure": Meaning(unit="Pa")},
    ("temperature", "variance"): {"temperature": Meaning(unit="°C")},
    ("ranges", "angle_min", "range_max"): dict.fromkeys(
        ["ranges", "intensities", "angles", *_LASER_FIELDS.split()], _LASER
    ),
}
"""The meanings of a message's fields, by the fields that it is recognised by."""


@dataclass(frozen=True)
class _Field:
    channel: Channel
    path: str
    """Below the topic, without the sender."""
    sender: str
    """Such as `[odom->base_link]`, where several sources share a topic or a table."""

    def group(self, parent: str) -> str:
        """The same for the pose and the twist of one message."""
        topic, within = self.channel.topic, _WRAPPERS.sub("", parent)
        return (f"{topic}/{within}" if topic and within else topic or within) + self.sender


def holds_messages(log: Log) -> bool:
    """Whether it is a bag, or a table that was exported from messages."""
    if log.format in _BAG_FORMATS:
        return True
    names = [*(channel.name for channel in log.channels), *(each.name for each in log.skipped)]
    is_export = log.clock in _EXPORT_CLOCKS or any(map(_HEADER.search, names))
    return log.format in _TABLE_FORMATS and is_export


def meanings(log: Log) -> dict[str, Meaning]:
    types = {topic.name: topic.type.rpartition("/")[2] for topic in log.topics}
    fields = [_field(channel) for channel in log.channels if channel.categories is None]
    if log.format == "csv-topics":  # These have no types, and bagpy shortens Odometry's fields.
        types = {c.topic: "Odometry" for c in log.channels if c.name == f"{c.topic}/pose.x"}
    frames = _frames(log)
    found = dict(_by_siblings(fields))
    clouds = {field.channel.topic for field in fields if _MANY_POSES in field.path} - {""}
    for field in fields:
        channel = field.channel
        kind = types.get(channel.topic, "")
        if channel.topic in clouds and "poses" in field.path:
            found[channel.name] = Meaning(left_out="a path, or a cloud of poses")
        elif "variance" in field.path:
            found[channel.name] = Meaning(left_out="a covariance")
        elif _HEADER.search(field.path):
            found[channel.name] = Meaning(left_out="a message's number or stamp")
        elif vector := _VECTOR.fullmatch(field.path):
            if meaning := _component(field, vector, kind, frames):
                found[channel.name] = meaning
        elif meaning := _joint(channel, kind):
            found[channel.name] = meaning
        elif kind == "Quaternion":
            found[channel.name] = Meaning("quaternion", part=field.path)
        elif kind == "LaserScan":  # A bag's scans are read only where --include names them.
            found[channel.name] = Meaning(unit="m" if field.path.startswith("range") else "")
    trees = (channel for channel in log.channels if types.get(channel.topic) == "BehaviorTreeLog")
    return found | {channel.name: _tree_field(channel) for channel in trees}


def _tree_field(channel: Channel) -> Meaning:
    if channel.name.endswith(".previous_status"):
        return Meaning(left_out="a node's earlier status")
    if node := re.search(r"\[(.*)\]\.current_status$", channel.name):
        return Meaning(name=f"{node[1]} status")
    return Meaning(name="active node" if channel.name.endswith("/active") else "")


def _field(channel: Channel) -> _Field:
    below = channel.name.removeprefix(f"{channel.topic}/") if channel.topic else channel.name
    match = _PATH.fullmatch(below)
    assert match
    return _Field(channel, match["path"], match["sender"] or "")


def _frames(log: Log) -> dict[str, str]:
    """The frame in each message's header, by group."""
    frames = {}
    for channel in log.channels:
        if channel.categories and "frame_id" in channel.name:
            field = _field(channel)
            if header := re.fullmatch(r"(.*)header[./]frame_id", field.path):
                frames[field.group(header[1])] = channel.categories[-1]
    return frames


def _by_siblings(fields: list[_Field]) -> Iterator[tuple[str, Meaning]]:
    messages: dict[tuple[str, str, str], list[tuple[str, _Field]]] = defaultdict(list)
    for field in fields:
        if match := _FIELD.fullmatch(field.path):
            key = (field.channel.topic, match["parent"], field.sender)
            messages[key].append((match["field"], field))
    for (_, parent, _), members in messages.items():
        names = {name for name, _ in members}
        for signs, known in _BY_SIBLINGS.items():
            for name, field in members if names.issuperset(signs) else ():
                if name in known:
                    yield field.channel.name, replace(known[name], group=field.group(parent))


def _component(
    field: _Field, match: re.Match[str], kind: str, frames: dict[str, str]
) -> Meaning | None:
    """One of x, y, z and w of a vector or quaternion."""
    parent, vector, axis = match.groups()
    group = field.group(parent)
    frame = frames.get(group, "")
    if vector in ("position", "translation") or (vector == "pose" and kind == "Odometry"):
        return _placed(Meaning("position", "m", axis, group), frame, kind)
    if vector in ("orientation", "rotation", "quaternion"):
        is_sensor = kind == "Imu" or ("pose" not in parent and "transform" not in parent)
        return _placed(Meaning("quaternion", "", axis, group), "" if is_sensor else frame, kind)
    if vector not in ("linear", "angular"):
        return Meaning(unit=_VECTOR_UNITS[vector]) if vector in _VECTOR_UNITS else None
    if kind.startswith("Accel") or "accel" in parent:
        return Meaning(unit="m/s²" if vector == "linear" else "rad/s²")
    unit = "m/s" if vector == "linear" else "rad/s"
    is_odometry = kind == "Odometry" or parent.count("twist") > 1
    if "[" in parent or (_WORLD_FRAME.search(frame) and not is_odometry):
        return Meaning(unit=unit)  # Along the world's axes, so x is not forward.
    source: Literal["measured", "commanded"] = "measured" if is_odometry else "commanded"
    quantity = _TWIST.get((vector, axis), "")
    return Meaning(quantity, unit, group=group, ned=bool(_NED_FRAME.search(frame)), source=source)


def _placed(meaning: Meaning, frame: str, kind: str) -> Meaning:
    """Tell a body in the world from a link of the robot, by the frame that its pose is in."""
    if transform := _TRANSFORM.search(meaning.group):
        frame = transform["parent"]
        if _WORLD_FRAME.search(frame) and _WORLD_FRAME.search(transform["child"]):
            return Meaning(left_out="a correction by localisation")
        is_link = not _WORLD_FRAME.search(frame)
    else:
        is_link = bool(_ROBOT_FRAME.search(frame)) and not _WORLD_FRAME.search(frame)
    if kind != "Odometry" and (is_link or _NUMBERED.search(meaning.group)):
        return replace(meaning, source="link")
    source: Literal["measured", "commanded"]
    source = "commanded" if _GOAL.search(meaning.group) else "measured"
    is_estimate = kind == "PoseWithCovarianceStamped" or meaning.group.endswith("current_pose")
    is_absolute = is_estimate and bool(_MAP_FRAME.search(frame))
    return replace(meaning, source=source, ned=bool(_NED_FRAME.search(frame)), absolute=is_absolute)


def _joint(channel: Channel, kind: str) -> Meaning | None:
    """A joint may turn or slide, so its unit is unknown."""
    match = _JOINT.fullmatch(channel.name)
    if not match or (match["joint"].isdigit() and kind != "JointState") or "]" in match["joint"]:
        return None
    joint = f"joint {match['joint']}" if match["joint"].isdigit() else match["joint"]
    group = channel.name[: match.start("field")].rstrip("./")
    if match["field"] == "effort":
        return Meaning(name=f"{joint} effort", group=group)
    if match["field"] == "position" and (_WHEEL.match(joint) or _span(channel) > _TWO_TURNS):
        return Meaning("wheel angle", "rad", joint, group)
    return Meaning(
        "joint position" if match["field"].startswith("position") else "joint velocity",
        part=joint,
        group=group,
        source="commanded" if match["field"].endswith("s") else "measured",
    )


def _span(channel: Channel) -> float:
    finite = channel.values[np.isfinite(channel.values)].astype(np.float64)
    return float(np.ptp(finite)) if len(finite) else 0.0
