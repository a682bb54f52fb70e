"""pal_statistics, which ros2_control uses too: names on one topic, and their values on another."""

from collections.abc import Callable

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.decoding.columns import Column, Columns
from episodes._readers.ros.followers.follower import Follower, elements, leave_out

_VERSION = ("names_version",)


class Names(Follower):
    """Each list of names has a version, which changes when a variable comes or goes."""

    def __init__(self) -> None:
        self.lists: dict[int, list[tuple[int, list[str]]]] = {}
        """By version, each list and its row. Versions begin anew when the node does."""

    def add_to(self, columns: Columns, rows: Ints) -> None:
        owners, names = elements(columns, "names")
        if versions := columns.values.get(_VERSION):
            for row, version in zip(versions.rows.tolist(), versions.values.tolist(), strict=True):
                first, stop = owners.searchsorted([row, row + 1])
                self.lists.setdefault(version, []).append((rows[row], names[first:stop].tolist()))
        leave_out(columns, "gives the names of the values on the topic beside it")


class Values(Follower):
    """Puts the names into each message, where they key the values as a joint state's do."""

    def __init__(self, names_so_far: Callable[[], Follower | None]) -> None:
        self.names_so_far = names_so_far

    def add_to(self, columns: Columns, rows: Ints) -> None:
        known, versions = self.names_so_far(), columns.values.get(_VERSION)
        if not isinstance(known, Names) or versions is None:
            return
        lists: list[list[str]] = [[]]
        chosen = np.zeros(len(rows), np.int64)
        for version in np.unique(versions.values).tolist():
            own, sent = versions.rows[versions.values == version], known.lists.get(version)
            if sent:  # The last list before each message; a latched one may come a little late.
                before = np.searchsorted([row for row, _ in sent], rows[own]) - 1
                chosen[own] = len(lists) + np.maximum(before, 0)
                lists += [names for _, names in sent]
        lengths = np.array(list(map(len, lists)))[chosen]
        for index in range(lengths.max()):
            having = np.flatnonzero(lengths > index)
            names = tuple(each[index] if index < len(each) else "" for each in lists)
            columns.values["names", index] = Column(having, chosen[having], names)
        columns.lengths["names",] = Column(np.arange(len(rows)), lengths)
        columns.unread[_VERSION] = "says which names the values have"
