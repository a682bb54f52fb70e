"""The fields of a PX4 log that a flight review looks at, and why the others are left out."""

import re
from collections.abc import Iterator
from dataclasses import replace

from episodes._log import Channel, Log
from episodes._meaning import IN_THE_AIR, ON_THE_GROUND, ROVER, Meaning

_FLIGHT_MODES = {
    0: "Manual",
    1: "Altitude",
    2: "Position",
    3: "Mission",
    4: "Hold",
    5: "Return",
    10: "Acro",
    12: "Descend",
    13: "Termination",
    14: "Offboard",
    15: "Stabilized",
    17: "Takeoff",
    18: "Land",
    19: "Follow Me",
    20: "Precision Land",
    21: "Orbit",
    22: "VTOL Takeoff",
}
"""The numbers in between have stood for different modes in different releases."""


def _flag(name: str, off: str, on: str) -> Meaning:
    return Meaning("mode", name=name, states=((0, off), (1, on)))


def _named(unit: str, **names: str) -> dict[str, Meaning]:
    return {field: Meaning(unit=unit, name=name) for field, name in names.items()}


def _array(field: str, unit: str, *names: str) -> dict[str, Meaning]:
    return {f"{field}[{i}]": Meaning(unit=unit, name=name) for i, name in enumerate(names)}


def _body_rates(field: str) -> dict[str, Meaning]:
    yaw = Meaning("turn rate", "rad/s", group="vehicle", ned=True, name="yaw rate")
    return _array(field, "rad/s", "roll rate", "pitch rate") | {f"{field}[2]": yaw}


def _accelerations(field: str) -> dict[str, Meaning]:
    return _array(field, "m/s²", *(f"acceleration {axis}" for axis in "xyz"))


_ATTITUDE = {
    f"q[{i}]": Meaning("quaternion", part=part, group="vehicle", ned=True)
    for i, part in enumerate("wxyz")
}
_CONTROLS = ("roll control", "pitch control", "yaw control", "thrust")
_GPS = {
    "lat": Meaning("latitude", "1e-7 deg"),
    "lon": Meaning("longitude", "1e-7 deg"),
    "latitude_deg": Meaning("latitude", "deg"),
    "longitude_deg": Meaning("longitude", "deg"),
    "vel_m_s": Meaning("ground speed", "m/s"),
    "vel_d_m_s": Meaning("climb rate", "m/s", ned=True, name="sink rate"),
}
_REVIEWED: dict[str, dict[str, Meaning]] = {
    "vehicle_status": {
        "nav_state": Meaning("mode", name="flight mode", states=tuple(_FLIGHT_MODES.items())),
        "failsafe": _flag("failsafe", "no failsafe", "failsafe"),
        "in_transition_mode": _flag("transition", "not in transition", "in transition"),
        "vehicle_type": Meaning(
            "mode", name="vehicle type", states=((1, "rotary wing"), (2, "fixed wing"), (3, ROVER))
        ),
    },
    "actuator_armed": {"armed": _flag("armed", "disarmed", "armed")},
    "vehicle_land_detected": {"landed": _flag("landed", IN_THE_AIR, ON_THE_GROUND)},
    "vehicle_attitude": _ATTITUDE,
    "vehicle_angular_velocity": _body_rates("xyz"),
    "vehicle_acceleration": _accelerations("xyz"),
    "vehicle_local_position": {
        **{axis: Meaning("position", "m", axis, "vehicle", ned=True) for axis in "xyz"},
        "vz": Meaning("climb rate", "m/s", group="vehicle", ned=True, name="sink rate"),
    },
    "vehicle_thrust_setpoint": _array("xyz", "", "thrust x", "thrust y", "thrust z"),
    "vehicle_torque_setpoint": _array("xyz", "", *_CONTROLS[:3]),
    "actuator_controls_0": _array("control", "", *_CONTROLS),
    "manual_control_setpoint": {
        **_named("", x="pitch stick", y="roll stick", z="throttle stick", r="yaw stick"),
        **{axis: Meaning(name=f"{axis} stick") for axis in ("roll", "pitch", "yaw", "throttle")},
    },
    "airspeed_validated": _named("m/s", indicated_airspeed_m_s="airspeed"),
    "battery_status": _named("A", current_a="battery current"),
}
_STAND_INS: list[tuple[tuple[str, ...], str, dict[str, Meaning]]] = [
    (("vehicle_angular_velocity",), "sensor_combined", _body_rates("gyro_rad")),
    (("vehicle_acceleration",), "sensor_combined", _accelerations("accelerometer_m_s2")),
    (("airspeed_validated",), "airspeed", _named("m/s", indicated_airspeed_m_s="airspeed")),
    (("vehicle_local_position",), "vehicle_gps_position", _GPS),
    (("vehicle_local_position", "vehicle_gps_position"), "sensor_gps", _GPS),
    (
        ("vehicle_local_position", "vehicle_gps_position", "sensor_gps"),
        "vehicle_global_position",
        {
            "lat": Meaning("latitude", "deg"),
            "lon": Meaning("longitude", "deg"),
            "alt": Meaning("altitude", "m"),
        },
    ),
    (
        ("vehicle_local_position", "vehicle_attitude"),
        "vehicle_odometry",
        _ATTITUDE
        | {
            f"position[{i}]": Meaning("position", "m", axis, "vehicle", ned=True)
            for i, axis in enumerate("xyz")
        },
    ),
]
"""Where a log has none of these topics, this topic's fields are used."""

_REASONS = {
    r"estimator_|ekf|yaw_estimator|wind|hover_thrust": "estimator internals",
    r"event$": "raw event bytes",
    r".*_setpoint|rate_ctrl|control_allocator|tecs": "controller internals",
    r"sensor|vehicle_(imu|magnetometer|air_data)": "raw sensor data",
}
_NOT_REVIEWED = "not among the default fields of a PX4 log"


def ulog_meanings(log: Log) -> dict[str, Meaning]:
    return dict(_meanings(log.channels, {c.topic: c.topic for c in log.channels}))


def bag_meanings(log: Log) -> dict[str, Meaning]:
    """For the same messages in a ROS 2 bag, where `VehicleStatus` is `vehicle_status`."""
    messages = {
        topic.name: re.sub(r"(?<!^)(?=[A-Z])", "_", topic.type.rpartition("/")[2]).lower()
        for topic in log.topics
        if topic.type.startswith("px4_msgs/")
    }
    channels = tuple(channel for channel in log.channels if channel.topic in messages)
    found = dict(_meanings(channels, messages))
    if len(set(messages.values())) == len(messages):
        return found
    # Several vehicles: each pose stays within its topic.
    return {name: replace(meaning, group="") for name, meaning in found.items()}


def _meanings(
    channels: tuple[Channel, ...], messages: dict[str, str]
) -> Iterator[tuple[str, Meaning]]:
    """`messages` gives the PX4 name of each topic."""
    present = {messages[channel.topic] for channel in channels}
    reviewed = dict(_REVIEWED)
    for preferred, message, fields in _STAND_INS:
        if present.isdisjoint(preferred):
            reviewed[message] = reviewed.get(message, {}) | fields
    left_out = {message: _left_out(message, reviewed) for message in present}
    for channel in channels:
        message, field = messages[channel.topic], channel.name.removeprefix(f"{channel.topic}/")
        yield channel.name, reviewed.get(message, {}).get(field, left_out[message])


def _left_out(message: str, reviewed: dict[str, dict[str, Meaning]]) -> Meaning:
    reasons = (reason for start, reason in _REASONS.items() if re.match(start, message))
    reason = _NOT_REVIEWED if message in reviewed else next(reasons, _NOT_REVIEWED)
    return Meaning(left_out=reason, minor=True)
