"""Which action of a Nav2 behaviour tree is running.

The log lists status changes and not the tree, so which nodes are actions and which only control
others has to be inferred: from the names that Nav2 gives its own, and from the order of events.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from episodes._arrays import SECOND, Ints
from episodes._readers.ros.channels.series import Series
from episodes._readers.ros.decoding.columns import Column, Columns, Scope
from episodes._readers.ros.followers.follower import ACTIVE, IDLE, Follower, elements

_EVENTS = "event_log"
_RUNNING = "RUNNING"
_COMPLETED = ("SUCCESS", "FAILURE")
_TICK = SECOND // 20
"""Events of one message that lie further apart than this are of different ticks."""
_MAX_DELAY = 24 * 3600 * SECOND
"""A message stamped later than this after its events is on another clock, as in simulation."""

_CONTROL_NODE = re.compile(
    r"(Rate|Distance|Speed|GoalUpdated)Controller|GoalUpdater|SingleTrigger|PathLongerOnApproach"
    r"|\w*(Sequence|SequenceStar|Fallback|RoundRobin)|RecoveryNode|RecoveryActions|Parallel(All)?"
    r"|Navigate(Recovery|WithReplanning)|Inverter|Force(Success|Failure)|Repeat|Timeout"
    r"|RetryUntilSuccessful|KeepRunningUntilFailure|SequenceWithMemory"
)
_ACTION_NODE = re.compile(
    r"FollowPath|ComputePath(ToPose|ThroughPoses)|SmoothPath|Spin|Wait|BackUp|DriveOnHeading"
    r"|AssistedTeleop|(Dock|Undock)Robot|Navigate(ToPose|ThroughPoses)"
)
_ACTION, _LIKELY_PARENT, _PARENT, _CONTROL = range(4)
"""What a node is taken for. Of the running nodes, one of the lowest rank is the active one."""

_Node = tuple[str, int]
"""Its name, and its number in the releases that log one."""


class _Event(NamedTuple):
    node: _Node
    previous: str
    current: str


class _Tick(NamedTuple):
    row: int
    age: int
    """Nanoseconds before its message was sent. A halt is reported only with the next goal."""
    events: list[_Event]


class ActiveNode(Follower):
    scope = Scope(whole=(_EVENTS,))

    def __init__(self) -> None:
        self.ticks: list[_Tick] = []

    def add_to(self, columns: Columns, rows: Ints) -> None:
        owners, names = elements(columns, _EVENTS, "node_name")

        def field(name: str) -> list[Any]:
            values = elements(columns, _EVENTS, name)[1].tolist()
            return values if len(values) == len(names) else [0] * len(names)

        nodes = zip(map(str, names), field("uid"), strict=True)
        events = list(map(_Event, nodes, field("previous_status"), field("current_status")))
        stamps, sent = field("timestamp"), np.zeros(len(rows), np.int64)
        if own := columns.stamps.get(("timestamp",)):
            sent[own.rows] = own.values
        edges = owners.searchsorted(np.arange(len(rows) + 1)).tolist()
        for row, time, first, stop in zip(
            rows.tolist(), sent.tolist(), edges, edges[1:], strict=False
        ):
            self.ticks += _ticks(row, time, events[first:stop], stamps[first:stop])

    def finish(self) -> dict[str, Series]:
        if not self.ticks:
            return {}
        ticks = sorted(self.ticks, key=lambda tick: tick.row)
        names, codes = np.unique(list(_active_nodes(ticks)), return_inverse=True)
        column = Column(np.array([tick.row for tick in ticks]), codes, tuple(names.tolist()))
        return {ACTIVE: Series((ACTIVE,), [column], ages=np.array([tick.age for tick in ticks]))}


def _ticks(row: int, sent: int, events: list[_Event], stamps: list[int]) -> Iterator[_Tick]:
    """The last is at the message's own time, even if it has no events."""
    newest = max(stamps, default=0)
    now = sent if 0 <= sent - newest < _MAX_DELAY else newest
    first = 0
    for at, (stamp, following) in enumerate(pairwise([*stamps, now])):
        if stamp > 0 and following - stamp > _TICK:
            yield _Tick(row, now - stamp, events[first : at + 1])
            first = at + 1
    yield _Tick(row, 0, events[first:])


def _active_nodes(ticks: Sequence[_Tick]) -> Iterator[str]:
    """After each tick, the running action that started last."""
    ranks = _ranks(ticks)
    running = dict.fromkeys(_running_from_the_start(ticks), -1)
    """The tick that each started in."""
    for number, tick in enumerate(ticks):
        for node, _, current in tick.events:
            if current == _RUNNING:
                running.setdefault(node, number)
                continue
            since = running.pop(node, -1)
            if current in _COMPLETED and ranks[node[0]] >= _PARENT:
                # Its children are halted, which is not logged for those that only control others.
                running = {
                    other: start
                    for other, start in running.items()
                    if start < since or ranks[other[0]] < _PARENT
                }
        names = [name for name, _ in reversed(running) if ranks[name] < _CONTROL]
        yield min(names, key=ranks.__getitem__, default=IDLE)


def _running_from_the_start(ticks: Sequence[_Tick]) -> list[_Node]:
    """Where the recording began in the middle of a task."""
    first_events: dict[_Node, _Event] = {}
    for tick in ticks:
        for event in tick.events:
            first_events.setdefault(event.node, event)
    return [node for node, event in reversed(first_events.items()) if event.previous == _RUNNING]


def _ranks(ticks: Sequence[_Tick]) -> dict[str, int]:
    """A parent completes in the tick in which its child does, just after it.

    Some also report that they run only after their child has, and then outlast it.
    """
    runs, after_child = Counter[str](), Counter[str]()
    outlasted: list[tuple[str, set[str]]] = []
    started: dict[str, int] = {}
    for number, tick in enumerate(ticks):
        completing = {event.node[0] for event in tick.events if event.current in _COMPLETED}
        has_child_completed = False
        for (name, _), previous, current in tick.events:
            if current == _RUNNING:
                started.setdefault(name, number)
            elif name in started or (previous == _RUNNING and name not in runs):
                order = list(started)
                later = order[order.index(name) + 1 :] if name in started else []
                start = started.pop(name, None)
                outlasted.append((name, {other for other in later if started[other] == start}))
                runs[name] += name in completing
                after_child[name] += has_child_completed and name in completing
                has_child_completed |= name in completing
    names = {event.node[0] for tick in ticks for event in tick.events}
    ranks = {name: _PARENT if 2 * after_child[name] > runs[name] else _ACTION for name in names}
    ranks |= {name: _CONTROL for name in names if _CONTROL_NODE.fullmatch(name)}
    ranks |= {name: _ACTION for name in names if _ACTION_NODE.fullmatch(name)}
    likely = Counter(
        name for child, later in outlasted if ranks[child] == _ACTION for name in later
    )
    for name, count in likely.items():
        if ranks[name] == _ACTION and 2 * count > runs[name] and not _ACTION_NODE.fullmatch(name):
            ranks[name] = _LIKELY_PARENT
    return ranks
