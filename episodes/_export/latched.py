"""Latched topics: those whose last message a subscriber gets however late it joins."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable

from episodes._arrays import SECOND
from episodes._readers.ros.containers.messages import Connection
from episodes._readers.ros.decoding.standard import standard_message
from episodes._readers.ros.definitions.schema import type_name

_DURABILITY = re.compile(r"durability:\s*(\w+)")
_TRANSIENT_LOCAL = {"1", "transient_local"}
_TRANSFORMS = ("tf2_msgs/TFMessage", "tf/tfMessage")
_CONSOLE = ("rosgraph_msgs/Log", "rcl_interfaces/Log")
_STREAMING_PERIOD = SECOND
"""A topic that is published more often than this supplies a clip by itself."""


class Latched:
    """Remembers when each latched value was published, to say which are in force at a time."""

    def __init__(self) -> None:
        self._applies: dict[Connection, bool] = {}
        self._history: dict[Hashable, list[tuple[int, int]]] = defaultdict(list)
        self._sorted = True

    def applies_to(self, connection: Connection) -> bool:
        if connection not in self._applies:
            self._applies[connection] = _is_latched(connection)
        return self._applies[connection]

    def add(self, connection: Connection, payload: bytes, time: int, number: int) -> None:
        """Each publisher latches its own message, and tf keeps the last one for each frame."""
        owners = _child_frames(connection, payload) or [connection.details.get("callerid")]
        for owner in owners:
            self._history[connection.name, owner].append((time, number))
        self._sorted = False

    def in_force(self, start: int, end: int) -> list[int]:
        """The numbers of the messages from before `start` that a clip needs, oldest first."""
        if not self._sorted:
            for history in self._history.values():
                history.sort()
            self._sorted = True
        needed = set()
        for history in self._history.values():
            if earlier := bisect_left(history, (start,)):
                last = history[earlier - 1]
                following = history[earlier][0] if earlier < len(history) else end
                streams = following < min(end, last[0] + _STREAMING_PERIOD)
                if following > start and not streams:
                    needed.add(last)
        return [number for _, number in sorted(needed)]


def _is_latched(connection: Connection) -> bool:
    """Old bags record no quality of service. Console lines and service calls are not states."""
    if type_name(connection.type) in _CONSOLE or connection.name.endswith("/_service_event"):
        return False
    offered = set(_DURABILITY.findall(connection.details.get("offered_qos_profiles", "")))
    return (
        connection.name.endswith("/tf_static")
        or connection.details.get("latching", "").lower() in ("1", "true")
        or (bool(offered) and offered <= _TRANSIENT_LOCAL)
    )


def _child_frames(connection: Connection, payload: bytes) -> list[str | None]:
    if type_name(connection.type) not in _TRANSFORMS:
        return []
    try:
        message = standard_message("tf2_msgs/msg/TFMessage", connection.encoding, payload)
    except ValueError:
        return []
    return [transform.child_frame_id for transform in message.transforms]
