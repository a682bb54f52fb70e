"""What the titles of an interval file's columns mean.

Finding logs and reading labels share this, so that no file of intervals is taken for a log.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

_ROLES = {
    "start": ("start", "begin", "onset", "from", "tstart", "t0", "tmin", "first", "boundary"),
    "time": ("time", "timestamp", "stamp", "t", "boundaries", ""),
    "end": ("end", "stop", "offset", "to", "until", "finish", "tend", "t1", "tmax", "last"),
    "duration": ("duration", "length"),
    "name": (
        *("label", "behavior", "behaviour", "kind", "state", "activity", "action", "phase"),
        *("mode", "class", "annotation", "name", "event", "task", "text", "description"),
    ),
    "status": ("status", "behavior type"),
    "log": ("log", "file", "filename", "file name", "path", "bag", "recording", "run"),
    "observation": ("observation id",),
}
_UNITS = {
    "s": ("s", "sec", "secs", "second", "seconds"),
    "ms": ("ms", "msec", "millis", "milliseconds"),
    "us": ("us", "µs", "μs", "usec", "microseconds"),
    "ns": ("ns", "nsec", "nanoseconds"),
    "min": ("min", "minutes"),
    "steps": ("step", "steps", "row", "sample", "frame", "index", "idx"),
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words}
_FIGURES = ("score", "confidence")
"""Columns that are never taken for the labels, though there is no other."""
_RELATIVE = ("relative", "rel", "elapsed")


class Titles(NamedTuple):
    columns: dict[str, int]
    """Each role's column. There is a `start`, or else a `time`."""
    unit: str | None
    relative: bool
    """Whether they say that times count from the log's start."""


def read_titles(cells: Sequence[str]) -> Titles | None:
    """None if no title names a start or a time."""
    words = [_words(cell) for cell in cells]
    cores = [_core(each) for each in words]
    columns = {}
    for role, names in _ROLES.items():
        if found := [cores.index(name) for name in names if name in cores]:
            columns[role] = found[0]
    if "start" in columns:
        columns.pop("time", None)
    elif "observation" in columns and "status" in columns:  # BORIS' rows each start or stop one.
        columns = {role: at for role, at in columns.items() if role not in ("end", "duration")}
    first = columns.get("start", columns.get("time"))
    if first is None:
        return None
    rest = [i for i, core in enumerate(cores) if core and i not in columns.values()]
    rest = [i for i in rest if cores[i] not in _FIGURES]
    if likely := [i for i in rest if _is_label(cores[i])] or (rest if len(rest) == 1 else []):
        columns.setdefault("name", likely[0])
    unit = next((_UNIT_OF[word] for word in words[first] if word in _UNIT_OF), None)
    return Titles(columns, unit, any(word in _RELATIVE for word in words[first]))


def _words(title: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=start)(?=time)|(?<=end)(?=time)", " ", title)
    return re.findall(r"[^\W_]+", spaced.lower())


def _core(words: list[str]) -> str | None:
    """`Start time (s)` is `start`, and a bare unit such as `frame` is empty."""
    core = [word for word in words if word not in _UNIT_OF and word not in _RELATIVE]
    if len(core) > 1 and core != ["time", "offset"]:  # That is a shift of the clock, not an end.
        core = [word for word in core if word not in ("time", "timestamp", "t")]
    return " ".join(core) if words else None


def _is_label(core: str | None) -> bool:
    """Such as `behaviour name` or `true label`."""
    return core is not None and any(word in _ROLES["name"][:5] for word in core.split())
