"""The telemetry logs (.tlog) of QGroundControl, Mission Planner and MAVProxy.

Messages of one type are decoded together by NumPy, by pymavlink's definitions.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pymavlink import mavutil
from pymavlink.dialects.v20 import ardupilotmega as dialect

from episodes._arrays import Array, Ints
from episodes._log import Log, Skipped
from episodes._meaning import Meaning
from episodes._readers import records
from episodes._readers.mavlink import meanings
from episodes._readers.mavlink.packets import STAMP, index_packets, restamped
from episodes._readers.options import ReadOptions
from episodes._readers.records import Field, Recording, Records
from episodes._readers.source import Source

_DTYPES = {
    **{f"{u}int{8 * n}_t": f"<{u or 'i'}{n}" for u in ("", "u") for n in (1, 2, 4, 8)},
    "float": "<f4",
    "double": "<f8",
}
_UNITS = {"degE7": "1e-7 deg", "m/s/s": "m/s²", "degC": "°C", "cdegC": "c°C"}
_LONGEST_ARRAY = 32
"""Longer arrays of bytes are blocks of files, corrections or tunnelled data."""
_UNREAD = ("PARAM_VALUE", "PARAM_SET", "PARAM_EXT_VALUE", "PARAM_EXT_SET")


def read(source: Source, options: ReadOptions) -> Log:
    return records.to_log(source, options, scan(source.path), meanings.of_telemetry)


def scan(path: Path) -> Recording:
    """The vehicle's messages have their plain names; others' are as `HEARTBEAT[255:190]`."""
    content = path.read_bytes()
    packets = index_packets(content)
    starts, payloads, messages, senders = map(
        np.asarray, (packets.starts, packets.payloads, packets.messages, packets.senders)
    )
    sizes = np.frombuffer(content, np.uint8)[starts + STAMP + 1]
    padded = content + bytes(256)

    def table(rows: Ints) -> Array:
        return _table(padded, payloads[rows], sizes[rows], dialect.mavlink_map[messages[rows[0]]])

    beats = np.flatnonzero(messages == dialect.MAVLINK_MSG_ID_HEARTBEAT)
    if len(beats):
        beats = beats[table(beats)["autopilot"] != dialect.MAV_AUTOPILOT_INVALID]
    vehicle = np.bincount(senders[beats] if len(beats) else senders, minlength=1).argmax()
    topics = []
    for rows in records.group_rows(messages << 16 | senders):
        message, sender = int(messages[rows[0]]), int(senders[rows[0]])
        suffix = "" if sender == vehicle else f"[{sender >> 8}:{sender & 255}]"
        kind = dialect.mavlink_map.get(message)
        if kind is None:
            name, why = f"message {message}", "not in the MAVLink dialect ardupilotmega"
            topics.append(Records(name + suffix, name, rows, unread=why))
        elif kind.msgname in _UNREAD:
            topics.append(Records(kind.msgname + suffix, kind.msgname, rows, unread="parameters"))
        else:
            topics += _topics(kind.msgname + suffix, kind, table(rows), rows)
    stamps = records.from_microseconds(records.gather(padded, starts, STAMP).view(">u8")[:, 0])
    stops = np.asarray(packets.stops)
    return Recording(content, starts, stops, stamps, topics, "receive", packets.gaps, restamped)


def _table(padded: bytes, payloads: Ints, sizes: Ints, kind: Any) -> Array:
    """A structured array. MAVLink 2 leaves off the zeros at the end of a payload."""
    types = dict(zip(kind.fieldnames, kind.fieldtypes, strict=True))
    columns: list[Any] = []
    for name, length in zip(kind.ordered_fieldnames, kind.array_lengths, strict=True):
        if types[name] == "char":
            columns.append((name, f"S{length or 1}"))
        else:
            columns.append((name, _DTYPES[types[name]], (length,) if length else ()))
    dtype = np.dtype(columns)
    rows = records.gather(padded, payloads, dtype.itemsize)
    rows[np.arange(dtype.itemsize) >= sizes[:, None]] = 0
    return rows.view(dtype)[:, 0]


def _topics(name: str, kind: Any, table: Array, rows: Ints) -> Iterator[Records]:
    """Sensors that share a type of message each get a topic, and the first keeps the plain name."""
    key = kind.instance_field
    parts = records.instances(name, table[key]) if key else [(name, np.arange(len(rows)))]
    for numbered, part in parts:
        topic = numbered.removesuffix("[0]")
        decode = partial(_fields, topic, kind, table[part] if key else table)
        is_state = kind.msgname == "HEARTBEAT"
        yield Records(
            topic, kind.msgname, rows[part], decode, in_force="latest" if is_state else ""
        )


def _fields(topic: str, kind: Any, table: Array) -> Iterator[Field | Skipped]:
    for field in kind.fieldnames:
        if field == kind.instance_field:
            continue
        name, values, unit = (
            f"{topic}/{field}",
            table[field],
            kind.fieldunits_by_name.get(field, ""),
        )
        meaning = Meaning(unit=_UNITS.get(unit, unit), states=_states(kind, field))
        if values.ndim == 1:
            yield Field(name, values, meaning)
        elif values.dtype == np.uint8 and values.shape[1] > _LONGEST_ARRAY:
            yield Skipped(name, "raw bytes")
        else:
            yield from (Field(f"{name}[{i}]", each, meaning) for i, each in enumerate(values.T))
    if kind.msgname == "HEARTBEAT" and (table["autopilot"] != dialect.MAV_AUTOPILOT_INVALID).any():
        yield Field(f"{topic}/flight_mode", _flight_modes(table))
        yield Field(f"{topic}/armed", table["base_mode"] & dialect.MAV_MODE_FLAG_SAFETY_ARMED > 0)


def _states(kind: Any, field: str) -> tuple[tuple[int, str], ...]:
    """The names of an enum's values without their common start: `ACTIVE` for `MAV_STATE_ACTIVE`."""
    enum = kind.fieldenums_by_name.get(field)
    if enum not in dialect.enums or kind.fielddisplays_by_name.get(field) == "bitmask":
        return ()
    entries = {} if getattr(dialect.enums[enum], "bitmask", False) else dialect.enums[enum]
    return tuple((value, each.name.removeprefix(f"{enum}_")) for value, each in entries.items())


def _flight_modes(heartbeats: Array) -> Array:
    """What a mode's number stands for depends on the autopilot and on the kind of vehicle."""
    distinct, which = np.unique(heartbeats, return_inverse=True)
    fields = dialect.MAVLink_heartbeat_message.fieldnames
    messages = (dialect.MAVLink_heartbeat_message(*(int(b[f]) for f in fields)) for b in distinct)
    return np.array([mavutil.mode_string_v10(message) for message in messages])[which]
