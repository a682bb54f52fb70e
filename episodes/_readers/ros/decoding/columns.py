"""A batch of decoded messages, field by field."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Protocol

from episodes._arrays import Array, Ints
from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._readers.ros.containers.payloads import Payloads

FieldPath = tuple[str | int, ...]
"""Field names and array indices, such as `("transforms", 2, "child_frame_id")`."""
FieldNames = tuple[str, ...]
"""A path without its indices."""

MAX_STRING_BYTES = 1024
MAX_ELEMENTS = 16_384
"""Of arrays inside one another, their lengths multiplied."""

LONG_NESTED_ARRAY = f"bulk data: nested arrays of more than {MAX_ELEMENTS:,} elements"
LONG_STRING = f"bulk data: text of more than {MAX_STRING_BYTES:,} bytes"


@dataclass(frozen=True, eq=False)
class Column:
    """One field's values, for the messages that have it; strings as indices into `categories`."""

    rows: Ints
    values: Array
    categories: tuple[str, ...] | None = None


@dataclass
class Columns:
    values: dict[FieldPath, Column] = field(default_factory=dict)
    stamps: dict[FieldPath, Column] = field(default_factory=dict)
    """Fields that are points in time, as nanoseconds."""
    lengths: dict[FieldPath, Column] = field(default_factory=dict)
    """Of each array, empty or not."""
    unread: dict[FieldNames, str] = field(default_factory=dict)
    """Fields that were passed over, and why."""


@dataclass(frozen=True)
class Scope:
    """Which arrays a decoder is to read."""

    ignored: Collection[FieldNames] = ()
    whole: FieldNames = ()
    """An array that is needed however long it is, such as a list of goals."""
    longest: int = MAX_ARRAY_LENGTH
    """Elements of an array of numbers."""

    def why_too_long(self, length: int, enclosing: int, *, numbers: bool) -> str | None:
        """`enclosing` is the product of the lengths of the arrays that this one lies in."""
        longest = self.longest if numbers else MAX_ARRAY_LENGTH
        if length > longest:
            return f"bulk data: an array of more than {longest} elements"
        return LONG_NESTED_ARRAY if length * enclosing > MAX_ELEMENTS else None

    def reads(self, array: FieldNames, *, too_long: bool) -> bool:
        return array == self.whole or not (too_long or array in self.ignored)


class Decoder(Protocol):
    def __call__(self, payloads: Payloads, scope: Scope) -> list[tuple[Ints, Columns]]:
        """Groups of messages as their indices and columns. A message in no group is undecodable."""


def names_of(path: FieldPath) -> FieldNames:
    return tuple(step for step in path if isinstance(step, str))
