"""Arrays that come with an array of names, as in a joint state, keyed by name."""

import re
from dataclasses import replace

import numpy as np

from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._readers.tables.table import Column, Table

_ELEMENT = re.compile(r"(?P<parent>.*[./]|)(?P<field>[^./\[]*?[a-z])[_.\[]?(?P<at>\d{1,4})\]?")
_NAMES = ("name", "joint_names")


def is_names_column(name: str) -> bool:
    match = _ELEMENT.fullmatch(name)
    return (match["field"] if match else name.rpartition(".")[2]) in _NAMES


def key_by_name(table: Table) -> None:
    """Turn `name0` and `position0` into `position[elbow]`, whatever order each row has."""
    arrays: dict[tuple[str, str], list[Column]] = {}
    for column in table.columns:
        match = _ELEMENT.fullmatch(column.name)
        if match and int(match["at"]) == len(arrays.get((match["parent"], match["field"]), [])):
            arrays.setdefault((match["parent"], match["field"]), []).append(column)
    for (parent, field), names in arrays.items():
        if field not in _NAMES or not any(column.categories for column in names):
            continue
        keys = sorted({key for column in names for key in column.categories or ()})
        siblings = {
            other: columns
            for (own_parent, other), columns in arrays.items()
            if own_parent == parent and len(columns) == len(names)
            if all(column.is_number for column in columns)
        }
        if not siblings or len(keys) > MAX_ARRAY_LENGTH:
            continue
        replaced = {column for columns in (names, *siblings.values()) for column in columns}
        table.columns = [column for column in table.columns if column not in replaced]
        for other, columns in siblings.items():
            table.columns += _keyed(f"{parent}{other}", columns, names, keys)


def _keyed(name: str, columns: list[Column], names: list[Column], keys: list[str]) -> list[Column]:
    if all(column.missing().all() for column in columns):
        return []
    values = np.full((len(keys) + 1, len(columns[0].values)), np.nan)
    rows = np.arange(values.shape[1])
    for column, named in zip(columns, names, strict=True):
        if named.categories is not None:
            slots = np.array([*map(keys.index, named.categories), len(keys)])
            values[slots[named.values], rows] = column.values
    keyed = zip(keys, values, strict=False)
    return [replace(columns[0], name=f"{name}[{key}]", values=own) for key, own in keyed]
