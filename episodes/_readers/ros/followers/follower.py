"""What follows a topic from batch to batch, to add what its type defines."""

import numpy as np

from episodes._arrays import Array, Ints
from episodes._readers.ros.channels.series import Series
from episodes._readers.ros.decoding.columns import Columns, FieldPath, Scope

ACTIVE = "active"
IDLE = "idle"
SUMMED_UP = f"summed up in the channel `{ACTIVE}`"


class Follower:
    scope = Scope()

    def add_to(self, columns: Columns, rows: Ints) -> None:
        """Note or change a batch before it becomes channels. `rows` number it within the log."""

    def finish(self) -> dict[str, Series]:
        """The channels that only the whole topic can give."""
        return {}


def leave_out(columns: Columns, reason: str) -> None:
    """Drop all of a batch's fields but its header."""
    fields = {str(path[0]) for path in (*columns.values, *columns.lengths)} - {"header"}
    columns.unread |= {(field,): reason for field in sorted(fields)}
    columns.values = {path: each for path, each in columns.values.items() if path[0] == "header"}


def elements(columns: Columns, array: str, *below: str) -> tuple[Ints, Array]:
    """One field of all the elements of an array, message by message: their rows, and its values.

    Strings come as objects. Both are empty if the type has no such field.
    """
    rows: list[Ints] = [np.empty(0, np.int64)]
    values: list[Array] = []
    spelled: dict[int, Array] = {}
    while True:
        path: FieldPath = (array, len(values), *below)
        column = columns.values.get(path) or columns.stamps.get(path)
        if column is None:
            break
        rows.append(column.rows)
        if (texts := column.categories) is not None and id(texts) not in spelled:
            spelled[id(texts)] = np.array(texts, object)
        values.append(column.values if texts is None else spelled[id(texts)][column.values])
    order = np.argsort(all_rows := np.concatenate(rows), kind="stable")
    return all_rows[order], np.concatenate(values or rows)[order]
