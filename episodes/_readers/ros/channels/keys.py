"""What the elements of an array are called: by a name in the same message where there is one.

The rules go by field names, not by type, so they also hold for custom, JSON and protobuf messages.
"""

import re
from collections import defaultdict
from functools import cached_property

import numpy as np

from episodes._arrays import Bools, Ints
from episodes._readers.ros.decoding.columns import Column, Columns, FieldNames, FieldPath, names_of

NO_KEY = -1
PARENT_FRAMES = (("header", "frame_id"), ("parent_frame_id",), ("frame_id",))
CHILD_FRAME = "child_frame_id"

_NAME_ARRAYS = (
    "name",
    "names",
    "joint_names",
    "joint_name",
    "dof_names",
    "interface_names",
    "interface_groups",
)
_NAME_FIELDS = ("name", "key", "node_name", "joint_name", CHILD_FRAME)
_NEVER_BY_JOINT = "points"
"""A trajectory may happen to have as many points as joints."""
_ID_FIELD = re.compile(r"(?:\w+_)?(?:id|name|index|label|address)s?", re.IGNORECASE)
_MAX_IDS = 64
_MIN_MESSAGES_PER_ID = 4


class Keys:
    """Keys for one batch. Each gives, for every message, an index into `names` or NO_KEY.

    `ids` remembers from batch to batch which fields of other names were found to be identifiers.
    """

    def __init__(self, columns: Columns, count: int, ids: dict[FieldNames, bool]) -> None:
        self.columns, self.count, self.ids = columns, count, ids
        self.names: list[str] = []
        self.used: set[FieldPath] = set()
        """Fields that served as keys, and so are no channels themselves."""
        self._numbers: dict[str, int] = {"": NO_KEY}
        self._tables: dict[int, Ints] = {}
        self._keys: dict[FieldPath, Ints | None] = {}
        self._strings: dict[FieldPath, Ints | None] = {}
        self._only: dict[tuple[int, int], int | None] = {}
        self._fitting: dict[tuple[FieldPath, FieldPath], Bools] = {}
        self._name_arrays: dict[FieldPath, list[FieldPath]] = {}
        self._usable: dict[FieldPath, Ints] = {}

    def of_element(self, element: FieldPath) -> Ints | None:
        if element not in self._keys:
            rules = (self._own_name, self._listed_name, self._own_id, self._listed_id)
            found = (rule(element) for rule in rules)
            self._keys[element] = next((key for key in found if key is not None), None)
        return self._keys[element]

    def only_number(self, key: Ints, rows: Ints) -> int | None:
        """The key of all these messages, if they agree."""
        pair = (id(key), id(rows))
        if pair not in self._only:
            own = key[rows]
            self._only[pair] = int(own[0]) if (own == own[0]).all() else None
        return self._only[pair]

    def _number(self, name: str) -> int:
        if name not in self._numbers:
            self._numbers[name] = len(self.names)
            self.names.append(name)
        return self._numbers[name]

    def _spread(self, column: Column, numbers: Ints) -> Ints:
        key = np.full(self.count, NO_KEY)
        key[column.rows] = numbers
        return key

    def _string(self, path: FieldPath) -> Ints | None:
        if path not in self._strings:
            column, self._strings[path] = self.columns.values.get(path), None
            if column and (texts := column.categories) is not None:
                if id(texts) not in self._tables:
                    self._tables[id(texts)] = np.array([self._number(text) for text in texts])
                self._strings[path] = self._spread(column, self._tables[id(texts)][column.values])
        return self._strings[path]

    def _own_name(self, element: FieldPath) -> Ints | None:
        """As in tf and diagnostics: each element holds its name."""
        for field in _NAME_FIELDS:
            if (name := self._string((*element, field))) is not None:
                self.used.add((*element, field))
                return self._frames(element, name) if field == CHILD_FRAME else name
        return None

    def _frames(self, record: FieldPath, child: Ints) -> Ints:
        """`parent->child`, or the child if the record has no parent."""
        paths = [(*record, *path) for path in PARENT_FRAMES]
        self.used.update(paths)
        parent = next((key for key in map(self._string, paths) if key is not None), None)
        if parent is None:
            return child
        names = ["", *self.names]
        pairs, codes = np.unique((parent + 1) * len(names) + child + 1, return_inverse=True)
        ends = (divmod(pair, len(names)) for pair in pairs.tolist())
        table = [self._number(frame_pair(names[first], names[second])) for first, second in ends]
        return np.array(table)[codes]

    def _listed_name(self, element: FieldPath) -> Ints | None:
        """As in joint states: an array of names lies beside this array, or further out."""
        array, index = element[:-1], element[-1]
        if array[-1] == _NEVER_BY_JOINT:
            return None
        if array not in self._name_arrays:
            depths = reversed(range(len(array)))
            near = ((*array[:depth], field) for depth in depths for field in _NAME_ARRAYS)
            self._name_arrays[array] = [names for names in near if names in self.columns.lengths]
        for names in self._name_arrays[array]:
            if (name := self._string((*names, index))) is not None:
                return None if names == array else self._where_fitting(name, array, names)
        return None

    def _where_fitting(self, key: Ints, array: FieldPath, names: FieldPath) -> Ints:
        if (array, names) not in self._fitting:
            fits = self._fitting[array, names] = self._lengths(array) == self._usable_lengths(names)
            if fits.any():
                self.used.add(names)
        return np.where(self._fitting[array, names], key, NO_KEY)

    def _lengths(self, array: FieldPath) -> Ints:
        lengths = np.zeros(self.count, np.int64)
        lengths[self.columns.lengths[array].rows] = self.columns.lengths[array].values
        return lengths

    def _usable_lengths(self, names: FieldPath) -> Ints:
        """How many names each message lists; -1 where it lists none, or one twice."""
        if names not in self._usable:
            lengths = self._lengths(names)
            table: list[Ints] = []
            while (key := self._identifier((*names, len(table)))) is not None:
                table.append(key)
            self._usable[names] = np.where(_repeats(table) | (lengths == 0), -1, lengths)
        return self._usable[names]

    def _own_id(self, element: FieldPath) -> Ints | None:
        """As in `motors[0].id`, where the motors do not keep their places in the array."""
        for field in self._id_fields.get(element, ()):
            if self._identifies(element[:-1], (field,)):
                self.used.add((*element, field))
                return self._identifier((*element, field))
        return None

    def _listed_id(self, element: FieldPath) -> Ints | None:
        """As in `ids[0]` beside `speeds[0]`."""
        array, index = element[:-1], element[-1]
        for ids in self._id_arrays.get(array[:-1], ()):
            key = self._identifier((*ids, index)) if ids != array else None
            if key is not None and self._identifies(ids, ()):
                return self._where_fitting(key, array, ids)
        return None

    def _identifier(self, path: FieldPath) -> Ints | None:
        """A string as it is, and a number as in `id=3`, which no position can be taken for."""
        column = self.columns.values.get(path)
        if column is None or column.values.dtype.kind not in "iu" or column.categories is not None:
            return self._string(path)
        if self._strings.get(path) is None:
            ids, codes = np.unique(column.values, return_inverse=True)
            table = np.array([self._number(f"id={each}") for each in ids.tolist()])
            self._strings[path] = self._spread(column, table[codes])
        return self._strings[path]

    def _identifies(self, array: FieldPath, below: FieldPath) -> bool:
        """Whether a few values recur, once in a message, and not always at the same position."""
        field = names_of((*array, *below))
        if field not in self.ids:
            table: list[Ints] = []
            while (key := self._identifier((*array, len(table), *below))) is not None:
                table.append(key)
            at_each = [np.unique(key[key != NO_KEY]) for key in table]
            distinct = len(np.unique(np.concatenate(at_each))) if table else 0
            self.ids[field] = (
                len(table) > 1
                and distinct <= min(_MAX_IDS, self.count // _MIN_MESSAGES_PER_ID)
                and sum(map(len, at_each)) > distinct
                and not _repeats(table).any()
            )
        return self.ids[field]

    @cached_property
    def _id_fields(self) -> dict[FieldPath, list[str]]:
        found = defaultdict(list)
        for path in self.columns.values:
            if len(path) > 2 and isinstance(path[-2], int) and _is_id(path[-1]):
                found[path[:-1]].append(str(path[-1]))
        return found

    @cached_property
    def _id_arrays(self) -> dict[FieldPath, list[FieldPath]]:
        found = defaultdict(list)
        for path in self.columns.lengths:
            if _is_id(path[-1]) and path[-1] not in _NAME_ARRAYS:
                found[path[:-1]].append(path)
        return found


def frame_pair(parent: str, child: str) -> str:
    """Empty without a child."""
    return f"{parent.lstrip('/')}->{child.lstrip('/')}" if child else ""


def _is_id(step: str | int) -> bool:
    return isinstance(step, str) and _ID_FIELD.fullmatch(step) is not None


def _repeats(table: list[Ints]) -> Bools:
    """Which messages have one key at two positions."""
    ordered = np.sort(np.array(table), axis=0)
    return ((ordered[1:] == ordered[:-1]) & (ordered[1:] != NO_KEY)).any(axis=0)
