"""Telling an empty cell that means "no sample here" from one that means "value missing"."""

from dataclasses import replace

import numpy as np

from episodes._arrays import Bools, forward_fill
from episodes._readers.tables.table import Column, Group


def are_interleaved(columns: list[Column]) -> bool:
    """Whether rows come from different sources, so that hardly any row is complete."""
    complete: Bools | None = None
    for column in columns:
        missing = column.missing()
        if not missing.any():
            return False
        if not missing.all():
            complete = ~missing if complete is None else complete & ~missing
    return complete is not None and len(columns) > 1 and bool(complete.mean() < 0.1)


def split_by_presence(columns: list[Column]) -> list[Group]:
    """Columns that are filled in the same rows, with only those rows."""
    groups: dict[bytes, Group] = {}
    for column in columns:
        present = ~column.missing()
        pattern = np.packbits(present).tobytes()
        if pattern not in groups:
            groups[pattern] = (np.flatnonzero(present), [])
        rows, members = groups[pattern]
        members.append(replace(column, values=column.values[rows]))
    return list(groups.values())


def held(column: Column) -> Column:
    """A slower signal in a faster table fills lone cells; its value holds until the next."""
    if column.is_number and column.values.dtype.kind != "f":
        return column
    missing = column.missing()
    if np.count_nonzero(missing) < 0.45 * len(missing):
        return column
    rows = np.flatnonzero(~missing)
    samples = column.values[rows]
    if len(rows) < 2 or (samples == samples[0]).all() or np.mean(np.diff(rows) == 1) > 0.3:
        return column
    return replace(column, values=forward_fill(column.values, missing))
