"""The numbers of IDL's enums as their names."""

import numpy as np

from episodes._readers.ros.decoding.columns import Column, Columns, names_of
from episodes._readers.ros.definitions.schema import Field, Schema


def name_enums(schema: Schema, columns: Columns) -> None:
    """A number that the enum does not list becomes its digits."""
    if not any(field.members for fields in schema.types.values() for field in fields):
        return
    for path, column in columns.values.items():
        field = Field("", schema.root)
        for name in names_of(path):
            field = next(each for each in schema.types[field.type] if each.name == name)
        if members := dict(field.members):
            numbers, codes = np.unique(column.values, return_inverse=True)
            names = tuple(members.get(number, str(number)) for number in numbers.tolist())
            columns.values[path] = Column(column.rows, codes, names)
