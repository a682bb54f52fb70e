"""What the elements of an array are called: by a name in the same message where there is one.

The rules go by field names, not by type, so they also hold for custom, JSON and protobuf messages.
"""

import numpy as np

from episodes._arrays import Ints
from episodes._readers.ros.decoding.columns import Column, Columns, FieldPath

_NAME_ARRAYS = (
    "name",
    "names",
    "joint_names",
    "joint_name",
    "dof_names",
    "interface_names",
    "interface_groups",
)
_NAME_FIELDS = ("name", "key", "node_name", "joint_name", "child_frame_id")
_PARENT_FRAMES = (("header", "frame_id"), ("parent_frame_id",), ("frame_id",))
_NEVER_BY_JOINT = "points"
"""A trajectory may happen to have as many points as joints."""


class Keys:
    """Keys for one batch. Each is a Column with a value for every message, -1 where it has none."""

    def __init__(self, columns: Columns, count: int) -> None:
        self.columns, self.rows = columns, np.arange(count)
        self.used: set[FieldPath] = set()
        """Fields that served as keys, and so are no channels themselves."""
        self._keys: dict[FieldPath, Column | None] = {}
        self._usable: dict[FieldPath, Ints] = {}

    def of_element(self, element: FieldPath) -> Column | None:
        if element not in self._keys:
            self._keys[element] = self._own_name(element) or self._listed_name(element)
        return self._keys[element]

    def frames(self, record: FieldPath) -> Column | None:
        """`parent->child`, or whichever of the two the record has."""
        parents = (self.strings((*record, *path)) for path in _PARENT_FRAMES)
        parent, child = next(filter(None, parents), None), self.strings((*record, "child_frame_id"))
        if not (parent and child):
            return parent or child
        pairs, codes = np.unique([parent.values, child.values], axis=1, return_inverse=True)
        names = tuple(
            f"{name_at(parent, first).lstrip('/')}->{name_at(child, second).lstrip('/')}"
            for first, second in pairs.T.tolist()
        )
        return Column(self.rows, np.where(child.values < 0, -1, codes.ravel()), names)

    def use_frames(self, record: FieldPath) -> None:
        self.used.update((*record, *path) for path in (*_PARENT_FRAMES, ("child_frame_id",)))

    def strings(self, path: FieldPath) -> Column | None:
        column = self.columns.values.get(path)
        if column is None or column.categories is None:
            return None
        blank = np.array([not name for name in column.categories])
        codes = np.full(len(self.rows), -1)
        codes[column.rows] = np.where(blank[column.values], -1, column.values)
        return Column(self.rows, codes, column.categories)

    def _own_name(self, element: FieldPath) -> Column | None:
        """As in tf and diagnostics: each element holds its name."""
        for field in _NAME_FIELDS:
            if name := self.strings((*element, field)):
                self.used.add((*element, field))
                if field != "child_frame_id":
                    return name
                self.use_frames(element)
                return self.frames(element)
        return None

    def _listed_name(self, element: FieldPath) -> Column | None:
        """As in joint states: an array of names lies beside this array, or further out."""
        array, index = element[:-1], element[-1]
        if array[-1] == _NEVER_BY_JOINT:
            return None
        for depth in reversed(range(len(array))):
            for names in ((*array[:depth], field) for field in _NAME_ARRAYS):
                if name := self.strings((*names, index)):
                    if names == array:
                        return None
                    fits = self._lengths(array) == self._usable_lengths(names)
                    if fits.any():
                        self.used.add(names)
                    return Column(self.rows, np.where(fits, name.values, -1), name.categories)
        return None

    def _lengths(self, array: FieldPath) -> Ints:
        lengths = np.zeros(len(self.rows), np.int64)
        lengths[self.columns.lengths[array].rows] = self.columns.lengths[array].values
        return lengths

    def _usable_lengths(self, names: FieldPath) -> Ints:
        """How many names each message lists; -1 where it lists none, or one twice."""
        if names not in self._usable:
            lengths = self._lengths(names)
            numbers: dict[str, int] = {}
            table: list[Ints] = []
            while column := self.strings((*names, len(table))):
                known = [numbers.setdefault(name, len(numbers)) for name in column.categories or ()]
                table.append(np.array([*known, -1])[column.values])
            ordered = np.sort(np.array(table).reshape(len(table), len(lengths)), axis=0)
            repeats = ((ordered[1:] == ordered[:-1]) & (ordered[1:] >= 0)).any(axis=0)
            self._usable[names] = np.where(repeats | (lengths == 0), -1, lengths)
        return self._usable[names]


def name_at(column: Column, code: int) -> str:
    return column.categories[code] if column.categories and code >= 0 else ""
