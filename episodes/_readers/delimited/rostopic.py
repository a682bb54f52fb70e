"""Rows of `rostopic echo -p`, which grow and shrink with the arrays in each message.

The header tells only of the first message, while later ones may hold other joints or transforms.
"""

import re
from collections.abc import Sequence
from itertools import takewhile

from episodes._readers.delimited.header import is_value

_FIRST_NAME = "field.name0"
_JOINT_FIELDS = ("name", "position", "velocity", "effort")
_ELEMENT = re.compile(r"(field\.[\w.]*?[a-z_])(\d+)(\..*|)")


def is_rostopic(names: Sequence[str]) -> bool:
    return len(names) > 1 and names[0] == "%time"


def align_rows(names: Sequence[str], rows: list[list[str]]) -> list[str]:
    """Give all rows the same columns, in place, and return the header for them."""
    if _FIRST_NAME in names and names[-1].rstrip("0123456789").endswith(_JOINT_FIELDS):
        return _align_joints(names, rows)
    return _extend_last_array(names, rows)


def _align_joints(names: Sequence[str], rows: list[list[str]]) -> list[str]:
    fixed = names.index(_FIRST_NAME)
    counts = [len(list(takewhile(lambda c: not is_value(c), row[fixed:]))) for row in rows]
    most = max(counts, default=0)
    declared = [field for field in _JOINT_FIELDS if f"field.{field}0" in names]
    for row, count in zip(rows, counts, strict=True):
        cells = row[fixed:]
        del row[fixed:]
        if not count or len(cells) % count:
            continue  # Left short, it is counted as damaged.
        blocks = [cells[at : at + count] for at in range(0, len(cells), count)]
        present = declared if len(blocks) == len(declared) else _JOINT_FIELDS
        fields = dict(zip(present, blocks, strict=False))
        for field in _JOINT_FIELDS:
            block = fields.get(field, [])
            row += block + [""] * (most - len(block))
    return [*names[:fixed], *(f"field.{f}{n}" for f in _JOINT_FIELDS for n in range(most))]


def _extend_last_array(names: Sequence[str], rows: list[list[str]]) -> list[str]:
    """Where a message's one array comes last, a longer row is more of its elements."""
    elements = [match for match in map(_ELEMENT.fullmatch, names) if match]
    if len({match[1] for match in elements}) != 1 or elements[-1][0] != names[-1]:
        return list(names)
    fields = [match[3] for match in elements if match[2] == "0"]
    fixed = len(names) - len(elements)
    whole = [row for row in rows if fields and len(row) >= fixed]
    whole = [row for row in whole if (len(row) - fixed) % len(fields) == 0]
    if not whole:
        return list(names)
    width = max(map(len, whole))
    for row in whole:
        row += [""] * (width - len(row))
    numbers = range((width - fixed) // len(fields))
    return [*names[:fixed], *(f"{elements[0][1]}{n}{f}" for n in numbers for f in fields)]
