"""The fields of a flight log that a flight review looks at, and why the others are left out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from episodes._log import Channel
from episodes._meaning import IN_THE_AIR, ON_THE_GROUND, Meaning

_Role = dict[str, dict[str, Meaning]]
"""Topics that tell the same, with their fields. The first that a log has is used."""


def _named(unit: str = "", **names: str) -> dict[str, Meaning]:
    return {field: Meaning(unit=unit, name=name) for field, name in names.items()}


def _attitude(unit: str, roll: str, pitch: str, yaw: str) -> dict[str, Meaning]:
    return {
        roll: Meaning("roll", unit, group="vehicle", ned=True),
        pitch: Meaning("pitch", unit, group="vehicle", ned=True),
        yaw: Meaning("heading", unit, group="vehicle", ned=True),
    }


def _position(north: str, east: str, down: str, sinking: str) -> dict[str, Meaning]:
    axes = {north: "x", east: "y", down: "z"}
    return {
        **{
            field: Meaning("position", "m", axis, "vehicle", ned=True)
            for field, axis in axes.items()
        },
        sinking: Meaning("climb rate", "m/s", group="vehicle", ned=True, name="sink rate"),
    }


def _fix(unit: str, latitude: str, longitude: str) -> dict[str, Meaning]:
    return {latitude: Meaning("latitude", unit), longitude: Meaning("longitude", unit)}


def _inputs(*fields: str) -> dict[str, Meaning]:
    """Which stick is which channel is a setting of each vehicle."""
    return {field: Meaning(name=f"RC input {n}") for n, field in enumerate(fields, 1)}


_FLIGHT_MODE = Meaning("mode", name="flight mode")
_ARMED = Meaning("mode", name="armed", states=((0, "disarmed"), (1, "armed")))
_SINKING = Meaning("climb rate", "m/s", ned=True, name="sink rate")
_GROUND_SPEED = Meaning("ground speed", "m/s")
_ACCELERATIONS = [f"acceleration {axis}" for axis in "xyz"]
_LANDED = ((1, ON_THE_GROUND), (2, IN_THE_AIR), (3, "taking off"), (4, "landing"))

_ESTIMATE = _position("PN", "PE", "PD", "VD")
_DATAFLASH: list[_Role] = [
    {"MODE": {"Mode": _FLIGHT_MODE}},
    {"ARM": {"ArmState": _ARMED}},
    {"ATT": _attitude("deg", "Roll", "Pitch", "Yaw")},
    {
        "IMU": _named("rad/s", GyrX="roll rate", GyrY="pitch rate", GyrZ="yaw rate")
        | _named("m/s²", **dict(zip(["AccX", "AccY", "AccZ"], _ACCELERATIONS, strict=True)))
    },
    {
        **dict.fromkeys(["XKF1", "NKF1", "EKF1"], _ESTIMATE),
        "GPS": _fix("deg", "Lat", "Lng") | {"Spd": _GROUND_SPEED, "VZ": _SINKING},
        "BARO": {"Alt": Meaning("altitude", "m")},
    },
    {
        "THR": _named(ThrOut="throttle"),
        "CTUN": _named(ThO="throttle", ThrOut="throttle"),
    },
    {"STER": _named(SteerOut="steering")},
    {"RCIN": _inputs("C1", "C2", "C3", "C4", "C5", "C6")},
    {"ARSP": _named("m/s", Airspeed="airspeed")},
    dict.fromkeys(["BAT", "CURR"], _named(Curr="battery current")),
]
_DATAFLASH_REASONS = {
    r"[XNE]K[FQVTY]|AHR2|DCM|R[FIBGM]\w[HIJFN]$": "estimator internals",
    r"PI[DQ]|PSC|RATE|[CNQ]TUN|CTRL|TEC|MOTB|FTN": "controller internals",
    r"IMU|ACC|GYR|MAG|BAR[O\d]|GP[SA]|UBX|VIBE": "raw sensor data",
    r"PM$|DSF|DU32|MAV|STAK|POWR|MCU|UART|IOMC": "the autopilot's own state",
    r"MSG": "console messages",
}

_RC_INPUTS = _inputs(*(f"chan{n}_raw" for n in range(1, 7)))
_IMU = _named(**dict(zip(["xacc", "yacc", "zacc"], _ACCELERATIONS, strict=True)))
_TELEMETRY: list[_Role] = [
    {"HEARTBEAT": {"flight_mode": _FLIGHT_MODE, "armed": _ARMED}},
    {"EXTENDED_SYS_STATE": {"landed_state": Meaning("mode", name="landed", states=_LANDED)}},
    {
        "ATTITUDE": _attitude("rad", "roll", "pitch", "yaw")
        | _named(rollspeed="roll rate", pitchspeed="pitch rate", yawspeed="yaw rate")
    },
    dict.fromkeys(["HIGHRES_IMU", "RAW_IMU", "SCALED_IMU"], _IMU),
    {
        "LOCAL_POSITION_NED": _position("x", "y", "z", "vz"),
        "GLOBAL_POSITION_INT": _fix("1e-7 deg", "lat", "lon")
        | {"vz": replace(_SINKING, unit="cm/s")},
        "GPS_RAW_INT": _fix("1e-7 deg", "lat", "lon"),
        "VFR_HUD": {"groundspeed": _GROUND_SPEED, "climb": Meaning("climb rate", "m/s")},
    },
    {"VFR_HUD": _named(throttle="throttle", airspeed="airspeed")},
    dict.fromkeys(["RC_CHANNELS", "RC_CHANNELS_RAW"], _RC_INPUTS),
    {"MISSION_CURRENT": {"seq": Meaning(name="waypoint")}},
    dict.fromkeys(["SYS_STATUS", "BATTERY_STATUS"], _named(current_battery="battery current")),
]
_TELEMETRY_REASONS = {
    r"\w+\[\d+:\d+\]": "not from the vehicle's autopilot",
    r"AHRS|EKF_|ESTIMATOR_|WIND": "estimator internals",
    r"NAV_CONTROLLER|PID_|\w+_TARGET": "controller internals",
    r"(RAW|SCALED|HIGHRES)_|GPS\d?_|VIBRATION|SENSOR_": "raw sensor data",
    r"MEMINFO|HWSTATUS|POWER_STATUS|MCU_|SYSTEM_TIME|TIMESYNC": "the autopilot's own state",
    r"STATUSTEXT": "console messages",
}
_NOT_REVIEWED = "not among the default fields of a flight log"


def of_dataflash(channels: list[Channel]) -> list[Channel]:
    return _reviewed(channels, _DATAFLASH, _DATAFLASH_REASONS)


def of_telemetry(channels: list[Channel]) -> list[Channel]:
    return _reviewed(channels, _TELEMETRY, _TELEMETRY_REASONS)


def _reviewed(
    channels: Sequence[Channel], roles: Sequence[_Role], reasons: Mapping[str, str]
) -> list[Channel]:
    """Of several like sensors the first is used. Units that the log states are kept."""
    names = {channel.name for channel in channels}
    topics = {channel.topic for channel in channels}
    used: dict[str, Meaning] = {}
    for role in roles:
        options = (
            {f"{topic}/{field}": meaning for field, meaning in fields.items()}
            for message, fields in role.items()
            for topic in (message, f"{message}[0]")
        )
        used |= next((option for option in options if not names.isdisjoint(option)), {})
    why = {
        t: next((r for p, r in reasons.items() if re.match(p, t)), _NOT_REVIEWED) for t in topics
    }
    reviewed = []
    for channel in channels:
        stated = channel.meaning or Meaning()
        if meaning := used.get(channel.name):
            meaning = replace(meaning, unit=meaning.unit or stated.unit)
        else:
            meaning = replace(stated, left_out=why[channel.topic], minor=True)
        reviewed.append(replace(channel, meaning=meaning))
    return reviewed
