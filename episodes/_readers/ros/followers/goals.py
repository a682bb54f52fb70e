"""What an action server is doing: the status of its newest goal."""

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.decoding.columns import Column, Columns, Scope
from episodes._readers.ros.followers.follower import (
    ACTIVE,
    IDLE,
    SUMMED_UP,
    Follower,
    elements,
    leave_out,
)

ROS1_STATUSES = (
    "pending active preempted succeeded aborted rejected preempting recalling recalled lost"
)
ROS2_STATUSES = "unknown accepted executing canceling succeeded canceled aborted"
_GOALS = "status_list"


class NewestGoal(Follower):
    """A server lists finished goals for a quarter of an hour, so the list may be very long."""

    def __init__(self, statuses: str, holder: str) -> None:
        self.names, self.holder = (*statuses.split(), "unknown", IDLE), holder
        self.scope = Scope(ignored={(_GOALS, holder, "goal_id", "uuid")}, whole=(_GOALS,))

    def add_to(self, columns: Columns, rows: Ints) -> None:
        owners, statuses = elements(columns, _GOALS, "status")
        _, stamps = elements(columns, _GOALS, self.holder, "stamp")
        unknown, idle = len(self.names) - 2, len(self.names) - 1
        codes = np.full(len(rows), idle)
        if len(owners) and statuses.dtype.kind in "iu":
            order = np.lexsort((stamps, owners)) if len(stamps) == len(owners) else slice(None)
            is_last = np.append(np.diff(owners) != 0, True)
            newest = statuses[order][is_last]
            codes[owners[is_last]] = np.where((newest >= 0) & (newest < unknown), newest, unknown)
        leave_out(columns, SUMMED_UP)
        columns.values[(ACTIVE,)] = Column(np.arange(len(rows)), codes, self.names)
