"""What a sidecar file says, whether it is an MCAP or a ROS 1 bag."""

from collections.abc import Iterator
from typing import Any

from episodes._arrays import SECOND
from episodes._errors import InputError
from episodes._export.selection import Chosen

EVENTS = "/episodes/events"
STATE = "/episodes/state"
_LAST_TIME = 2**32 * SECOND


def messages(log: Chosen) -> Iterator[tuple[str, int, dict[str, Any]]]:
    """Topic, time and fields, in order of time.

    Each episode has an event and a state. Where none follows, a blank state ends its bar.
    """
    if log.records[0]["start_ns"] < 0 or log.records[-1]["end_ns"] >= _LAST_TIME:
        raise InputError(log.result.log, "a bag cannot hold times below 0 or beyond the year 2106")
    starts = {record["start_ns"] for record in log.records}
    for record in log.records:
        start, end = record["start_ns"], record["end_ns"]
        state = {key: record[key] for key in ("episode", "kind", "confidence")}
        about = state | {
            "description": log.run.kinds.get(record["kind"], ""),
            "channels": record["channels"],
        }
        event = {
            "start_time": _stamp(start),
            "end_time": _stamp(end - 1),  # Foxglove's is inclusive.
            "metadata": [{"key": key, "value": str(value)} for key, value in about.items()],
        }
        yield EVENTS, start, event
        yield STATE, start, state
        if end not in starts:
            yield STATE, end, {"episode": -1, "kind": "", "confidence": 0.0}


def _stamp(time: int) -> dict[str, int]:
    return {"sec": time // SECOND, "nsec": time % SECOND}
