"""ArduPilot's onboard logs (.bin), in which FMT messages define all the others.

Messages of one type are decoded together by NumPy; pymavlink's reader takes one at a time.
"""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pymavlink import mavutil

from episodes._arrays import Array, Ints, Times
from episodes._log import Log
from episodes._meaning import Meaning
from episodes._readers import records
from episodes._readers.clocks import NO_STAMP
from episodes._readers.mavlink import meanings
from episodes._readers.options import ReadOptions
from episodes._readers.records import Field, Recording, Records, c_string
from episodes._readers.source import Source

_MARKER = b"\xa3\x95"
_HEADER = 3
_FMT_ID = 128
_DTYPES = dict(
    zip(
        "bBhHiIqQgfdnNZcCeELMa",
        "i1 u1 <i2 <u2 <i4 <u4 <i8 <u8 <f2 <f4 <f8 S4 S16 S64 <i2 <u2 <i4 <u4 <i4 u1 32<i2".split(),  # noqa: SIM905
        strict=True,
    )
)
_DIVISORS = {"c": 100, "C": 100, "e": 100, "E": 100, "L": 10**7}
_PREFIXES = {0: "", 1: "", 0.1: "d", 0.01: "c", 0.001: "m", 1e-6: "µ"}
_VEHICLES = {"Plane": 1, "Copter": 2, "Antenna": 5, "Blimp": 7, "Rover": 10, "Sub": 12}
"""The MAV_TYPE of each firmware, by the name with which it announces itself."""
_FIRMWARE = re.compile(rf"(?:Ardu|APM:)?({'|'.join(_VEHICLES)})")
_BUILD_TYPES = {
    1: "Rover",
    2: "Copter",
    3: "Plane",
    4: "Antenna",
    7: "Sub",
    12: "Blimp",
    13: "Copter",
}
_UNREAD = {
    **dict.fromkeys(["FMT", "FMTU", "UNIT", "MULT"], "definitions of messages"),
    **dict.fromkeys(["ISBD", "ISBH"], "batches of raw IMU samples"),
    "PARM": "parameters",
    "FILE": "copies of files",
}
_NEEDED_BY_CLIPS = ("FMT", "FMTU", "UNIT", "MULT", "PARM")
_IN_FORCE: dict[str, Literal["", "all", "latest"]] = {
    "MSG": "all",  # They name the firmware, and so the flight modes.
    **dict.fromkeys(["VER", "MODE", "ARM"], "latest"),
}


@dataclass(frozen=True)
class _Format:
    id: int
    length: int
    name: str
    codes: str
    columns: tuple[str, ...]

    @property
    def dtype(self) -> "np.dtype[np.void] | None":
        """None if the definition does not add up."""
        is_named = len(set(self.columns)) == len(self.columns) == len(self.codes) > 0
        if not is_named or not set(self.codes) <= _DTYPES.keys():
            return None
        dtype = np.dtype([(n, _DTYPES[c]) for n, c in zip(self.columns, self.codes, strict=False)])
        return dtype if dtype.itemsize == self.length - _HEADER else None


_FMT = _Format(_FMT_ID, 89, "FMT", "BBnNZ", ("Type", "Length", "Name", "Format", "Columns"))


def read(source: Source, options: ReadOptions) -> Log:
    return records.to_log(source, options, scan(source.path), meanings.of_dataflash)


def scan(path: Path) -> Recording:
    content = path.read_bytes()
    formats, owners, starts, gaps = _index(content)
    rows = {formats[owners[own[0]]]: own for own in records.group_rows(owners)}
    tables = {
        form: records.gather(content, starts[own] + _HEADER, dtype.itemsize).view(dtype)[:, 0]
        for form, own in rows.items()
        if (dtype := form.dtype)
    }
    by_name = {form.name: table for form, table in tables.items()}
    units, modes = _units(by_name, formats), _mode_names(by_name)
    topics: dict[str, Records] = {}
    for form, own in rows.items():
        name = form.name or f"type {form.id}"
        name = f"{name} ({len(topics)})" if name in topics else name  # It was defined anew.
        if unread := _UNREAD.get(form.name) if form in tables else "its definition is damaged":
            kept: Literal["", "all"] = "all" if form.name in _NEEDED_BY_CLIPS else ""
            topics[name] = Records(name, form.name, own, unread=unread, in_force=kept)
            continue
        table, its_units = tables[form], units.get(form, {})
        key = _instance_column(form, table, its_units)
        whole = [(name, np.arange(len(table)))]
        for topic, part in records.instances(name, table[key]) if key else whole:
            topic = f"{topic} ({len(topics)})" if topic in topics else topic
            decode = partial(_fields, topic, form, table, part, key, its_units, modes)
            topics[topic] = Records(
                topic, form.name, own[part], decode, in_force=_IN_FORCE.get(name, "")
            )
    stamps, clock = _stamps(tables, rows, len(owners))
    stops = starts + np.array([form.length for form in formats])[owners]
    in_microseconds = {form.id for form in tables if form.columns[0] == "TimeUS"}
    restamped = partial(_restamped, in_microseconds)
    return Recording(content, starts, stops, stamps, list(topics.values()), clock, gaps, restamped)


def _restamped(in_microseconds: set[int], message: bytes, time: int) -> bytes:
    if message[2] not in in_microseconds:
        return message
    return message[:_HEADER] + time.to_bytes(8, "little") + message[_HEADER + 8 :]


def _index(content: bytes) -> tuple[list[_Format], Ints, Ints, list[tuple[int, int]]]:
    """The formats; each message's number among them and its offset; the damage."""
    numbers = {_FMT: 0}
    defined = {_FMT_ID: (0, _FMT.length)}
    owners, starts = array("q"), array("q")
    gaps: list[tuple[int, int]] = []
    at, end = 0, len(content)
    is_marked = True
    while at < end:
        known = defined.get(content[at + 2]) if is_marked and at + _HEADER <= end else None
        stop = at + known[1] if known else end + 1
        is_marked = content.startswith(_MARKER, stop)
        # There is no checksum. A message that lost its end has the next one's marker inside it.
        if (
            not known
            or stop > end
            or (not is_marked and _MARKER in content[at + _HEADER : stop + 1])
        ):
            stop = content.find(_MARKER, at + 1) % (end + 1)
            records.add_gap(gaps, at, stop)
            at, is_marked = stop, True
            continue
        owners.append(known[0])
        starts.append(at)
        if not known[0]:
            form = _definition(content[at + _HEADER : stop])
            if form.id != _FMT_ID and form.length >= _HEADER:
                defined[form.id] = numbers.setdefault(form, len(numbers)), form.length
        at = stop
    return list(numbers), np.asarray(owners), np.asarray(starts), gaps


def _definition(payload: bytes) -> _Format:
    name, codes, columns = map(c_string, (payload[2:6], payload[6:22], payload[22:]))
    return _Format(payload[0], payload[1], name, codes, tuple(filter(None, columns.split(","))))


def _listed(table: Array | None, *columns: str) -> list[tuple[Any, ...]]:
    """These columns of each message, if the log has them."""
    if table is None or not set(columns) <= set(table.dtype.names or ()):
        return []
    return list(zip(*(table[column].tolist() for column in columns), strict=True))


def _units(by_name: dict[str, Array], formats: list[_Format]) -> dict[_Format, dict[str, str]]:
    """The unit of each column that has one; `instance` where it tells one sensor from another."""
    labels = {n: c_string(label) for n, label in _listed(by_name.get("UNIT"), "Id", "Label")}
    labels[ord("#")] = "instance"
    factors = dict(_listed(by_name.get("MULT"), "Id", "Mult"))
    stated = {n: ids for n, *ids in _listed(by_name.get("FMTU"), "FmtType", "UnitIds", "MultIds")}
    units: dict[_Format, dict[str, str]] = {}
    for form in formats:
        unit_ids, factor_ids = stated.get(form.id, (b"", b""))
        for column, code, unit, factor in zip(
            form.columns, form.codes, unit_ids, factor_ids.ljust(16), strict=False
        ):
            is_scaled = code in _DIVISORS or unit == ord("#")
            prefix = "" if is_scaled else _PREFIXES.get(round(factors.get(factor, 1), 9))
            if labels.get(unit) and prefix is not None:
                units.setdefault(form, {})[column] = prefix + labels[unit]
    return units


def _mode_names(by_name: dict[str, Array]) -> dict[int, str]:
    """Each kind of vehicle numbers its flight modes in its own way."""
    built = [_BUILD_TYPES.get(number) for (number,) in _listed(by_name.get("VER"), "BU")]
    texts = (c_string(text) for (text,) in _listed(by_name.get("MSG"), "Message"))
    announced = [match[1] for match in map(_FIRMWARE.match, texts) if match]
    vehicle = next(filter(None, built + announced), None)
    return mavutil.mode_mapping_bynumber(_VEHICLES[vehicle]) or {} if vehicle else {}


def _instance_column(form: _Format, table: Array, units: dict[str, str]) -> str | None:
    """The one that tells sensors apart. Before logs stated units, only its name said so."""
    named = [column for column in form.columns[:2] if column == "Instance"]
    keys = [column for column, unit in units.items() if unit == "instance"] or named
    return next((key for key in keys if table[key].ndim == 1), None)


def _clock_column(form: _Format) -> tuple[str, int] | None:
    """The column with the time since boot, and its microseconds for each tick."""
    if "TimeUS" in form.columns:
        return "TimeUS", 1
    if form.name == "TIME" and "StartTime" in form.columns:  # PX4 before it had ULog.
        return "StartTime", 1
    if form.name in ("GPS", "GPS2"):  # Their TimeMS is the time in the GPS week.
        return ("T", 1000) if "T" in form.columns else None
    return ("TimeMS", 1000) if "TimeMS" in form.columns else None


def _stamps(
    tables: dict[_Format, Array], rows: dict[_Format, Ints], count: int
) -> tuple[Times, str]:
    """Old logs have messages without a time, which take that of the message before."""
    stamps = np.full(count, NO_STAMP)
    clock = "TimeMS"
    for form, table in tables.items():
        if (timed := _clock_column(form)) and table[timed[0]].dtype.kind in "iu":
            stamps[rows[form]] = records.from_microseconds(
                table[timed[0]].astype(np.int64) * timed[1]
            )
            clock = timed[0] if timed[1] == 1 else clock
    is_set = stamps != NO_STAMP
    first = int(is_set.argmax()) if count else 0
    return stamps[np.maximum.accumulate(np.where(is_set, np.arange(count), first))], clock


def _fields(
    topic: str,
    form: _Format,
    table: Array,
    part: Ints,
    key: str | None,
    units: dict[str, str],
    modes: dict[int, str],
) -> Iterator[Field]:
    clock = (_clock_column(form) or [""])[0]
    for column, code in zip(form.columns, form.codes, strict=False):
        if column in (clock, key):
            continue
        name, values = f"{topic}/{column}", table[column][part]
        meaning = Meaning(unit=units.get(column, ""))
        if code == "a":
            yield from (Field(f"{name}[{i}]", each, meaning) for i, each in enumerate(values.T))
        elif (form.name, column) == ("MODE", "Mode") and values.dtype.kind in "iu":
            yield Field(name, np.array([modes.get(n, f"Mode({n})") for n in values.tolist()]))
        elif code in _DIVISORS:
            yield Field(name, values / _DIVISORS[code], meaning)
        else:
            yield Field(name, values.astype(np.float32) if code == "g" else values, meaning)
