"""What WPILib and AdvantageKit define about their own entries and structs."""

import re

from episodes._meaning import Meaning

_LEFT_OUT = {
    r"messages|console|/(Real|Replay)Outputs/Console": "console messages",
    r"systemTime|/Timestamp|/DriverStation/MatchTime": "a clock",
    r"NTConnection|/(SystemStats|RadioStatus)/(?!Battery|Brown).*": "the controller's own state",
    r"/(Real|Replay)Outputs/(Logger|LoggedRobot)/.*": "the logger's own timing",
    r"/(Real|Replay)Metadata/.*|NT:/FMSInfo/(?!FMSControlData).*": "facts about the match or build",
    r"NT:/(Preferences|CameraPublisher)/.*": "parameters",
    r".*/\.[^/]*(/.*)?|NT:/.*/Scheduler/(Ids|Cancel)": "dashboard bookkeeping",
}
_POSE_2D = [Meaning("position", "m", "x"), Meaning("position", "m", "y")]
_STRUCTS = {
    "Pose2d": {
        "translation.x": _POSE_2D[0],
        "translation.y": _POSE_2D[1],
        "rotation.value": Meaning("heading", "rad"),
    },
    "Pose3d": {f"translation.{axis}": Meaning("position", "m", axis) for axis in "xyz"}
    | {f"rotation.q.{part}": Meaning("quaternion", part=part) for part in "wxyz"},
    "ChassisSpeeds": {
        "vx": Meaning("forward speed", "m/s"),
        "vy": Meaning("sideways speed", "m/s"),
        "omega": Meaning("turn rate", "rad/s"),
    },
    "SwerveModuleState": {"speed": Meaning(unit="m/s"), "angle.value": Meaning(unit="rad")},
    "Rotation2d": {"value": Meaning(unit="rad")},
}
_FIELD_2D_ROBOT = [*_POSE_2D, Meaning("heading", "deg")]
_ENABLED, _AUTONOMOUS, _TEST, _STOPPED = 1, 2, 4, 8


def _robot_mode(word: int) -> str:
    if word & _STOPPED:
        return "emergency stop"
    if not word & _ENABLED:
        return "disabled"
    return "test" if word & _TEST else "autonomous" if word & _AUTONOMOUS else "teleop"


_CONTROL_WORD = Meaning(
    "mode", name="robot mode", states=tuple((word, _robot_mode(word)) for word in range(64))
)


def entry_meaning(name: str) -> Meaning | None:
    """What holds for every channel of an entry."""
    if name == "NT:/FMSInfo/FMSControlData":
        return _CONTROL_WORD
    reasons = (reason for pattern, reason in _LEFT_OUT.items() if re.fullmatch(pattern, name))
    return next((Meaning(left_out=reason) for reason in reasons), None)


def member_meaning(struct: str, member: str, *, in_array: bool) -> Meaning | None:
    """An array of poses is a path or a set of targets, and not where the robot is."""
    meaning = _STRUCTS.get(struct, {}).get(member)
    return Meaning(unit=meaning.unit) if meaning and in_array else meaning


def field_robot_meaning(position: int) -> Meaning | None:
    """For an element of the `Robot` array of a dashboard's Field2d."""
    return _FIELD_2D_ROBOT[position] if position < len(_FIELD_2D_ROBOT) else None
