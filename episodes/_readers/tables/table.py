"""A table between its file and its log: flat columns of one length."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from episodes._arrays import Array, Bools, Ints
from episodes._log import Skipped
from episodes._readers.clocks import NO_STAMP


@dataclass(frozen=True, eq=False)
class Column:
    """Values as in a channel, or nanoseconds if `kind` says they are times."""

    name: str
    values: Array
    categories: tuple[str, ...] | None = None
    kind: Literal["value", "date", "duration"] = "value"
    unit: str | None = None
    """The unit of time, where the file states it apart from the name."""
    cells: Any = None
    """The Arrow strings it was read from, where some are numbers and others are not."""
    doubt: str | None = None
    """Why its dates cannot serve as a clock until an option settles how to read them."""
    note: str | None = None

    @property
    def is_number(self) -> bool:
        return self.kind == "value" and self.categories is None and self.values.dtype.kind != "b"

    def missing(self) -> Bools:
        if self.kind != "value":
            return self.values == NO_STAMP
        if self.categories is not None:
            return self.values < 0
        if self.values.dtype.kind == "f":
            return np.isnan(self.values)
        return np.zeros(len(self.values), dtype=bool)


@dataclass(frozen=True)
class Spelling:
    """How a text file writes its values."""

    decimal: str | None = None
    delimiter: str = ","
    date_order: str | None = None


@dataclass
class Table:
    source: object
    rows: int
    unread: int = 0
    """Damaged rows, which count as records but are in no column."""
    columns: list[Column] = field(default_factory=list)
    spelling: Spelling | None = None
    """None where values are stored with their types, so that a string is meant as one."""
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def categorical(name: str, codes: Ints, labels: Sequence[str | None]) -> Column:
    """Categories are distinct, used and sorted. A label of None, or a code of -1, is missing."""
    used = np.zeros(len(labels) + 1, dtype=bool)
    used[codes] = True
    present = {label for label, is_used in zip(labels, used, strict=False) if is_used}
    categories = sorted(label for label in present if label is not None)
    number: dict[str | None, int] = {label: code for code, label in enumerate(categories)}
    recoded = np.array([*(number.get(label, -1) for label in labels), -1], dtype=np.int32)
    return Column(name, recoded[codes], tuple(categories))
