"""What a behaviour tree, state machine or action server is doing, as one channel of names.

These publish changes, whole trees or one message per container; a label needs the innermost state.
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from episodes._readers.ros.decoding.columns import Column, Columns, FieldPath
from episodes._readers.ros.definitions.schema import type_name

ACTIVE = "active"
IDLE = "idle"

_PY_TREES_RUNNING = 2
_ROS1_GOAL = (
    "pending active preempted succeeded aborted rejected preempting recalling recalled lost"
)
_ROS2_GOAL = "unknown accepted executing canceling succeeded canceled aborted"
_ONLY_ACTIVE = f"summed up in the channel `{ACTIVE}`"


class _Message:
    """One message of a batch."""

    def __init__(self, columns: Columns, tables: dict[Any, dict[int, Any]], row: int) -> None:
        self.columns, self.tables, self.row = columns, tables, row

    def get(self, *path: str | int) -> Any:
        """A field's value, an array's length, or None."""
        if path not in self.tables:
            self.tables[path] = _by_row(self.columns, path)
        return self.tables[path].get(self.row)

    def indices(self, array: str) -> range:
        length = self.get(array)
        return range(length if isinstance(length, int) else 0)


_Follower = Callable[[_Message, dict[Any, Any]], str]
"""Gives the state after a message; the dict is its memory of earlier ones."""


def _nav2(message: _Message, running: dict[Any, Any]) -> str:
    """A parent starts before its child, so the node that started last is the innermost."""
    for index in message.indices("event_log"):
        event = partial(message.get, "event_log", index)
        node = (event("node_name"), event("uid"))
        if event("current_status") == "RUNNING":
            running.setdefault(node, str(node[0]))
        else:
            running.pop(node, None)
    return next(reversed(running.values()), IDLE)


def _py_trees(message: _Message, _: dict[Any, Any]) -> str:
    nodes = (partial(message.get, "behaviours", index) for index in message.indices("behaviours"))
    leaves = (node for node in nodes if not node("child_ids"))
    return "+".join(str(leaf("name")) for leaf in leaves if leaf("status") == _PY_TREES_RUNNING)


def _smach(message: _Message, containers: dict[Any, Any]) -> str:
    states = (message.get("active_states", index) for index in message.indices("active_states"))
    containers[str(message.get("path"))] = [s for s in states if s not in (None, "", "None")]
    path, names = min(containers, key=len), list[str]()
    while active := containers.get(path):
        names.append("+".join(map(str, active)))
        path = f"{path.rstrip('/')}/{names[-1]}"
    return "/".join(names)


def _yasmin(message: _Message, _: dict[Any, Any]) -> str:
    states = (partial(message.get, "states", index) for index in message.indices("states"))
    by_id = {state("id"): state for state in states}
    state, names = by_id.pop(0, None), []
    while state and state("is_fsm") and (state := by_id.pop(state("current_state"), None)):
        names.append(str(state("name")))
    return "/".join(names)


def _newest_goal(names: str, holder: str, message: _Message, _: dict[Any, Any]) -> str:
    goals = [partial(message.get, "status_list", index) for index in message.indices("status_list")]
    newest = max(reversed(goals), key=lambda goal: goal(holder, "stamp") or 0, default=None)
    return dict(zip(count(), names.split())).get(newest("status"), "unknown") if newest else IDLE


_FOLLOWERS: dict[str, tuple[_Follower, bool]] = {
    "nav2_msgs/BehaviorTreeLog": (_nav2, True),
    "py_trees_ros_interfaces/BehaviourTree": (_py_trees, True),
    "py_trees_msgs/BehaviourTree": (_py_trees, True),
    "smach_msgs/SmachContainerStatus": (_smach, False),
    "yasmin_msgs/StateMachine": (_yasmin, False),
    "actionlib_msgs/GoalStatusArray": (partial(_newest_goal, _ROS1_GOAL, "goal_id"), False),
    "action_msgs/GoalStatusArray": (partial(_newest_goal, _ROS2_GOAL, "goal_info"), False),
}
"""For each type, its follower and whether the message's own fields are worth keeping beside it."""


class ActiveState:
    """Follows one topic from batch to batch."""

    def __init__(self, follow: _Follower, keeps_fields: bool) -> None:
        self.follow, self.keeps_fields = follow, keeps_fields
        self.memory: dict[Any, Any] = {}

    @classmethod
    def of_type(cls, kind: str) -> "ActiveState | None":
        return cls(*_FOLLOWERS[type_name(kind)]) if type_name(kind) in _FOLLOWERS else None

    def add_to(self, columns: Columns, size: int) -> None:
        """Add the column `active` to a batch of `size` messages."""
        tables: dict[Any, dict[int, Any]] = {}
        messages = (_Message(columns, tables, row) for row in range(size))
        states = [self.follow(message, self.memory) or IDLE for message in messages]
        if not self.keeps_fields:
            fields = {str(path[0]) for path in (*columns.values, *columns.lengths)} - {"header"}
            columns.unread |= {(field,): _ONLY_ACTIVE for field in sorted(fields)}
        names, codes = np.unique(states, return_inverse=True)
        columns.values[(ACTIVE,)] = Column(np.arange(size), codes, tuple(names.tolist()))


def _by_row(columns: Columns, path: FieldPath) -> dict[int, Any]:
    column = columns.values.get(path) or columns.lengths.get(path) or columns.stamps.get(path)
    if column is None:
        return {}
    values = column.values.tolist()
    if column.categories is not None:
        values = [column.categories[code] for code in values]
    return dict(zip(column.rows.tolist(), values, strict=True))
