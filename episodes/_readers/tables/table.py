"""A table between its file and its log: flat columns of one length."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pyarrow as pa

from episodes._arrays import Array, Bools, Ints
from episodes._errors import InputError
from episodes._log import Skipped
from episodes._phrases import some_of
from episodes._readers.clock_names import words_of
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions

_LONG_COLUMN = 500_000
_VALUE_WORDS = {"value", "values", "val", "data", "reading", "wert", "valeur", "valor"}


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
    as_numbers: Array | None = None
    """For a few whole numbers stored as strings, which may be codes: their values."""
    doubt: str | None = None
    """Why its dates cannot serve as a clock until an option settles how to read them."""
    note: str | None = None

    @property
    def is_number(self) -> bool:
        return self.kind == "value" and self.categories is None and self.values.dtype.kind != "b"

    def as_cells(self) -> Any:
        """A column of categories as Arrow strings, to be read anew."""
        cells = pa.array([*(self.categories or ()), ""])
        return cells.take(self.values % len(cells))

    def missing(self) -> Bools:
        if self.kind != "value":
            return self.values == NO_STAMP
        if self.categories is not None:
            return self.values < 0
        if self.values.dtype.kind == "f":
            return np.isnan(self.values)
        return np.zeros(len(self.values), dtype=bool)


Group = tuple[Ints, list[Column]]
"""Rows that were sampled together, and the columns in just those rows."""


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
    quotes_numbers: bool = False
    """Whether measurements were found stored as strings, so that whole numbers will be too."""
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)
    """For their selection, which may ask for a long array or bring a wide table within limits."""

    def find(self, name: str) -> Column | None:
        """Letter case counts only where it tells two columns apart."""
        exact = (column for column in self.columns if column.name == name)
        alike = (c for c in self.columns if c.name.casefold() == name.strip().casefold())
        return next(exact, None) or next(alike, None)

    def column_for(self, flag: str, name: str) -> Column:
        if column := self.find(name):
            return column
        names = [column.name for column in self.columns]
        close = difflib.get_close_matches(name, names) or names
        raise InputError(self.source, f"has no column {name} for {flag}; it has {some_of(close)}")


def is_value_name(name: str) -> bool:
    """Whether a long table might keep its values under this name, or their first elements."""
    words = words_of(name.partition("[")[0] if name.endswith("[0]") else name)
    return len(words) == 1 and words[0] in _VALUE_WORDS


def categorical(name: str, codes: Ints, labels: Sequence[str | None]) -> Column:
    """Categories are distinct, used and sorted. A label of None, or a code of -1, is missing."""
    used = np.zeros(len(labels) + 1, dtype=bool)
    used[codes] = True
    present = {label for label, is_used in zip(labels, used, strict=False) if is_used}
    categories = sorted(label for label in present if label is not None)
    number: dict[str | None, int] = {label: code for code, label in enumerate(categories)}
    recoded = np.array([*(number.get(label, -1) for label in labels), -1], dtype=np.int32)
    return Column(name, recoded[codes], tuple(categories))


def release_memory(rows: int) -> None:
    """Return the Arrow memory of long columns that were dropped, which NumPy cannot reuse."""
    if rows >= _LONG_COLUMN:
        pa.default_memory_pool().release_unused()
