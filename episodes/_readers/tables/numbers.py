"""Numbers as people write them."""

import contextlib
import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from episodes._arrays import Array

MISSING_TEXT = ("", "nan", "null", "n/a", "#n/a", "<na>", "nat", "\\n")
"""In lower case, the cells that stand for no value in any column."""
MISSING_VALUE = (*MISSING_TEXT, "-nan", "na", "none", "nil", "-", "--", "?", "missing", "—", "–")
"""Those that do so among numbers, but may be states among words."""

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_LAST_MARK = re.compile(r"[-+−]?[\d.,' \xa0\u202f]*?([.,])\d+([eE][-+]?\d+)?")
_DATE_LIKE = re.compile(r"\d+\.\d\d?\.\d+")
_PLAIN = r"^-?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|infinity)$"
_POINTED = r"^-?\d*\.\d+$"
_MENDS = (
    ("−", "-"),
    (r"^\+", ""),
    (r"^\((.*)\)$", r"-\1"),
    (r"^(.*\d)-$", r"-\1"),
    (r"(\d)[ '’](\d{3})", r"\1\2"),
    (r"(\d)[ '’](\d{3})", r"\1\2"),
)
_SAMPLE = 100
_QUOTED = r"""^(?:Decimal\(|b|=)?['"]\s*([-+−]?[.,]?\d[^'"]*)['"]\)?$"""
_UNIT = r"^[-\d.,]*\d ?(?P<unit>%|°[cf]?|[a-zμ/²]{1,5})$"


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the cells prove to be decimal. `1,234` and `1.234` prove nothing."""
    votes = {".": 0, ",": 0}
    for cell in map(str.strip, cells):
        match = _LAST_MARK.fullmatch(cell) if len(cell) < 40 else None
        if not match or _GROUPED.fullmatch(cell) or _DATE_LIKE.fullmatch(cell):
            continue
        mark = match[1]
        votes[mark if cell.count(mark) == 1 else ",."[mark == ","]] += 1
        if max(votes.values()) > 200:
            break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def is_grouped_by_comma(cell: str) -> bool:
    return "," in cell and _GROUPED.fullmatch(cell) is not None


def plain_numbers(cells: pa.Array) -> Array | None:
    """The quick way for cells that are all empty, or numbers as a program prints them."""
    filled = pc.if_else(pc.equal(cells, ""), None, cells)
    for kind in (pa.int64(), pa.float64()):
        with contextlib.suppress(pa.ArrowInvalid):
            filled[:_SAMPLE].cast(kind)  # Failing is slow, so fail early.
            return filled.cast(kind).to_numpy(zero_copy_only=False)
    return None


def unquoted(cells: pa.Array) -> pa.Array:
    """`1.5` from Python's `'1.5'`, `b'1.5'` and `Decimal('1.5')`, and from Excel's `="1.5"`."""
    return pc.replace_substring_regex(cells, _QUOTED, r"\1")


def parse_numbers(cells: pa.Array, decimal: str) -> Array:
    """Integers if every cell is one; else floats, with NaN where a cell is no number."""
    text = pc.utf8_lower(pc.utf8_normalize(cells, "NFKC"))
    text = _without_unit(text)
    for pattern, replacement in _MENDS:
        text = pc.replace_substring_regex(text, pattern, replacement)
    group = ",."[decimal == ","]
    grouped = pc.match_substring_regex(text, rf"^-?\d{{1,3}}(\{group}\d{{3}})+(\{decimal}\d*)?$")
    # One `0.25` among decimal commas shows that `1.250` beside it has no thousands either.
    if (
        group == ","
        or not pc.any(pc.and_not(pc.match_substring_regex(text, _POINTED), grouped)).as_py()
    ):
        text = pc.if_else(grouped, pc.replace_substring(text, group, ""), text)
    if decimal == ",":
        text = pc.replace_substring(text, ",", ".")
    text = pc.if_else(pc.match_substring_regex(text, _PLAIN), text, None)
    if not text.null_count:
        try:
            return text.cast(pa.int64()).to_numpy()
        except pa.ArrowInvalid:
            pass
    return text.cast(pa.float64()).fill_null(np.nan).to_numpy()


def shared_unit(cells: pa.Array) -> str | None:
    """The one unit that is typed beside most of the numbers, as in `12.5 ms`."""
    units = pc.extract_regex(pc.utf8_lower(cells), _UNIT).drop_null().field("unit")
    distinct = units.unique()
    return distinct[0].as_py() if len(distinct) == 1 and 2 * len(units) > len(cells) else None


def _without_unit(text: pa.Array) -> pa.Array:
    unit = shared_unit(text)
    return pc.replace_substring_regex(text, rf"(\d) ?{unit}$", r"\1") if unit else text
