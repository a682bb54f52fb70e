"""What py_trees, SMACH or YASMIN is doing, as one channel of names.

These publish whole trees or one message per container; a label needs the innermost state.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.decoding.columns import Column, Columns, FieldPath, Scope
from episodes._readers.ros.followers.follower import ACTIVE, IDLE, SUMMED_UP, Follower, leave_out

_PY_TREES_RUNNING = 2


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


_Rule = Callable[[_Message, dict[Any, Any]], str]
"""Gives the state after a message; the dict is its memory of earlier ones."""


def py_trees(message: _Message, _: dict[Any, Any]) -> str:
    nodes = (partial(message.get, "behaviours", index) for index in message.indices("behaviours"))
    leaves = (node for node in nodes if not node("child_ids"))
    return "+".join(str(leaf("name")) for leaf in leaves if leaf("status") == _PY_TREES_RUNNING)


def smach(message: _Message, containers: dict[Any, Any]) -> str:
    states = (message.get("active_states", index) for index in message.indices("active_states"))
    containers[str(message.get("path"))] = [s for s in states if s not in (None, "", "None")]
    path, names = min(containers, key=len), list[str]()
    while active := containers.get(path):
        names.append("+".join(map(str, active)))
        path = f"{path.rstrip('/')}/{names[-1]}"
    return "/".join(names)


def yasmin(message: _Message, _: dict[Any, Any]) -> str:
    states = (partial(message.get, "states", index) for index in message.indices("states"))
    by_id = {state("id"): state for state in states}
    state, names = by_id.pop(0, None), []
    while state and state("is_fsm") and (state := by_id.pop(state("current_state"), None)):
        names.append(str(state("name")))
    return "/".join(names)


class ActiveState(Follower):
    """`array` lists the states. With `keeps_fields`, the message's own fields stay channels."""

    def __init__(self, rule: _Rule, array: str, *, keeps_fields: bool = False) -> None:
        self.rule, self.keeps_fields, self.scope = rule, keeps_fields, Scope(whole=(array,))
        self.memory: dict[Any, Any] = {}

    def add_to(self, columns: Columns, rows: Ints) -> None:
        tables: dict[Any, dict[int, Any]] = {}
        messages = (_Message(columns, tables, row) for row in range(len(rows)))
        states = [self.rule(message, self.memory) or IDLE for message in messages]
        if not self.keeps_fields:
            leave_out(columns, SUMMED_UP)
        names, codes = np.unique(states, return_inverse=True)
        columns.values[(ACTIVE,)] = Column(np.arange(len(rows)), codes, tuple(names.tolist()))


def _by_row(columns: Columns, path: FieldPath) -> dict[int, Any]:
    column = columns.values.get(path) or columns.lengths.get(path) or columns.stamps.get(path)
    if column is None:
        return {}
    values = column.values.tolist()
    if column.categories is not None:
        values = [column.categories[code] for code in values]
    return dict(zip(column.rows.tolist(), values, strict=True))
