"""Arrays whose elements have names, such as joints and transforms, keyed by those names."""

import re
from dataclasses import replace

import numpy as np

from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._readers.tables.table import Column, Table, categorical

_ELEMENT = re.compile(r"(?P<array>.*?[a-z])[_.\[]?(?P<at>\d{1,4})\]?(?P<member>\..+|)")
_NAME_ARRAY = re.compile(r"(?P<parent>(.*[./])?)(name|joint_names)")
_NAME_MEMBERS = (".child_frame_id", ".name")

_Arrays = dict[tuple[str, str], list[Column]]
"""The columns of each element, by array and by member: `transforms0.x` is in (transforms, .x)."""


def is_names_column(name: str) -> bool:
    element = _ELEMENT.fullmatch(name)
    return _NAME_ARRAY.fullmatch(element["array"] if element else name) is not None


def key_by_name(table: Table) -> None:
    """Turn `name0` and `position0` into `position[elbow]`, whatever order each row has."""
    arrays: _Arrays = {}
    for column in table.columns:
        if element := _ELEMENT.fullmatch(column.name):
            columns = arrays.setdefault((element["array"], element["member"]), [])
            if int(element["at"]) == len(columns):
                columns.append(column)
    used: set[Column] = set()
    keyed: list[Column] = []
    for (array, member), names in arrays.items():
        named = _named_by(array, member, arrays)
        keys = sorted({key for column in names for key in column.categories or ()}) if named else []
        if not 0 < len(keys) <= MAX_ARRAY_LENGTH or not used.isdisjoint(names):
            continue
        used.update(names)
        for (other, own_member), columns in named.items():
            used.update(columns)
            if not all(column.missing().all() for column in columns):
                keyed += (_of_key(f"{other}[{k}]{own_member}", k, names, columns) for k in keys)
    table.columns = [column for column in table.columns if column not in used] + keyed


def _named_by(array: str, member: str, arrays: _Arrays) -> _Arrays:
    """The arrays to whose elements this one gives names."""
    if member in _NAME_MEMBERS:
        related = [key for key in arrays if key[0] == array]
    elif not member and (match := _NAME_ARRAY.fullmatch(array)):
        beside = re.compile(rf"{re.escape(match['parent'])}[^./]+")
        related = [key for key in arrays if not key[1] and beside.fullmatch(key[0])]
    else:
        return {}
    return {
        key: arrays[key]
        for key in related
        if key != (array, member) and len(arrays[key]) == len(arrays[array, member])
        if all(column.kind == "value" for column in arrays[key])
    }


def _of_key(name: str, key: str, names: list[Column], columns: list[Column]) -> Column:
    """In each row, the element that has this name."""
    labels = sorted({label for column in columns for label in column.categories or ()})
    values = np.full(len(names[0].values), -1 if labels else np.nan)
    for named, column in zip(names, columns, strict=True):
        if not named.categories or key not in named.categories:
            continue
        rows = named.values == named.categories.index(key)
        if not labels:
            values[rows] = column.values[rows]
        elif column.categories:
            codes = np.array([*map(labels.index, column.categories), -1])
            values[rows] = codes[column.values[rows]]
    if labels:
        return categorical(name, values, labels)
    return replace(columns[0], name=name, values=values, categories=None)
