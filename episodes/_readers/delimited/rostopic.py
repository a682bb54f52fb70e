"""Rows of `rostopic echo -p` for joint states, whose width follows the number of joints."""

from collections.abc import Sequence
from itertools import takewhile

from episodes._readers.delimited.header import is_value

_FIRST_NAME = "field.name0"
_FIELDS = ("name", "position", "velocity", "effort")


def holds_joints(names: Sequence[str]) -> bool:
    return _FIRST_NAME in names and names[-1].rstrip("0123456789").endswith(_FIELDS)


def align_joints(names: Sequence[str], rows: list[list[str]]) -> list[str]:
    """Give every row the same number of joints, in place, and return the header for them.

    The header tells only of the first message, while another publisher may send other joints.
    """
    fixed = names.index(_FIRST_NAME)
    counts = [len(list(takewhile(lambda c: not is_value(c), row[fixed:]))) for row in rows]
    most = max(counts, default=0)
    declared = [field for field in _FIELDS if f"field.{field}0" in names]
    for row, count in zip(rows, counts, strict=True):
        cells = row[fixed:]
        del row[fixed:]
        blocks = [cells[at : at + count] for at in range(0, len(cells), count)] if count else []
        if not blocks or len(blocks[-1]) < count:
            blocks = []
        fields = dict(
            zip(declared if len(blocks) == len(declared) else _FIELDS, blocks, strict=False)
        )
        for field in _FIELDS:
            block = fields.get(field, [])
            row += block + [""] * (most - len(block))
    return [*names[:fixed], *(f"field.{field}{n}" for field in _FIELDS for n in range(most))]
