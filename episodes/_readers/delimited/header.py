"""Finding a table's names and units among the titles and comments above its data."""

import re
import unicodedata
from typing import NamedTuple

from episodes._readers.clock_names import Likeness, likeness
from episodes._readers.delimited.splitting import SPACES, is_comment, split_cells

_NUMBER = r"[-+−(]?(\d[\d.,']*|[.,]\d+)([eE][-+]?\d+)?[-)%]?"
_DAY = r"\d{1,4}[-./ ](\d\d?|[A-Za-z]{3,9})[-./ ]\d{1,4}"
_TIME = r"\d\d?:\d\d(:\d\d)?([.,:]\d+)? ?([AP]M|Z|UTC|[-+]\d\d:?\d\d)?"
_VALUE = re.compile(
    rf"{_NUMBER}|{_DAY}([T _]{_TIME})?|{_TIME}|[-+]?(nan|inf)|true|false", re.IGNORECASE
)
_BASE_UNIT = r"(?:[kcmµμun]?(?:m|s|g|N|Nm|V|A|W|Hz|Pa|bar|rad|T)|sec|min|h|deg|rpm|°[CF]?|K|%|1|-)"
_UNIT = re.compile(rf"[\[(].*[\])]|{_BASE_UNIT}(?:[/*·. ]{_BASE_UNIT}|\^?-?[123²³])*")
_UNIT_GAP = re.compile(r"\s+(?=[\[(])")
_HEADER_ROWS = 4


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a truth value or a time."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace(" ", "")
    return len(cell) < 64 and _VALUE.fullmatch(cell.strip()) is not None


def find_header(
    lines: list[str], body: list[Row], delimiter: str, width: int, value_columns: tuple[int, ...]
) -> tuple[tuple[str, ...], tuple[str, ...], int]:
    """The names, the units, and the line on which the data begins."""
    first = _first_data_row(body, width, value_columns)
    first_line = body[first].line if first < len(body) else len(lines)
    above = [row.line for row in body[:first]][-_HEADER_ROWS:]
    comments = [n for n in range(first_line) if is_comment(lines[n])][-2 * _HEADER_ROWS :]
    for numbers, commented in ((above, False), (comments, True)):
        rows = [_header_cells(lines, n, body, delimiter, width) for n in numbers]
        rows = [cells for cells in rows if _may_be_header(cells, width, commented)]
        if rows:
            at = max(range(len(rows)), key=lambda at: (*_merit(rows[at], width), at))
            units = rows[-1] if at + 1 < len(rows) else []
            names = rows[at]
            while len(names) > width and not names[-1]:
                names.pop()
            return tuple(names), tuple(units), first_line
    return (), (), first_line


def _first_data_row(body: list[Row], width: int, value_columns: tuple[int, ...]) -> int:
    if not value_columns:
        first = next((n for n, row in enumerate(body) if _filled(row.cells) >= width), 0)
        recurs = any(row.cells == body[first].cells for row in body[first + 1 :])
        return first if recurs else first + 1
    is_data = [_is_data(row.cells, width, value_columns) for row in body]
    if body and _counts_from_zero(body[0].cells) and len(body) > 1:
        is_data[0] = is_data[0] and not any("." in cell for cell in body[1].cells)
    # A line of settings can pass for data, but not with the first header still to come.
    header = next((n for n, row in enumerate(body) if _is_plain_header(row.cells, width)), 0)
    start = header if sum(is_data[:header]) < _HEADER_ROWS else 0
    return next((n for n in range(start, len(body)) if is_data[n]), len(body))


def _is_plain_header(cells: list[str], width: int) -> bool:
    return len(cells) >= width and not any(map(is_value, cells)) and _names_clock(cells)


def _is_data(cells: list[str], width: int, value_columns: tuple[int, ...]) -> bool:
    filled = [cells[n] for n in value_columns[:50] if n < len(cells) and cells[n].strip()]
    if not filled or 2 * len(cells) < width or (len(cells) == 1 < width):
        return False
    if likeness(filled[0]) and not is_value(filled[0]):
        return False
    return is_value(filled[0]) or 2 * sum(map(is_value, filled)) > len(filled)


def _counts_from_zero(cells: list[str]) -> bool:
    """The header that pandas writes for columns without names."""
    numbers = cells[1:] if not cells[0] else cells
    return len(numbers) > 1 and numbers == [str(n) for n in range(len(numbers))]


def _header_cells(
    lines: list[str], number: int, body: list[Row], delimiter: str, width: int
) -> list[str]:
    line = lines[number]
    if is_comment(line) and not line.startswith("%time,"):
        cells = split_cells(line := line.lstrip("#%/ \t"), delimiter)
    else:
        cells = next((row.cells for row in body if row.line == number), line.split(delimiter))
    if delimiter == SPACES and len(cells) > width:
        readings = (re.split(r"\s{2,}|\t", line.strip()), _UNIT_GAP.sub("\xa0", line).split(" "))
        cells = next((reading for reading in readings if len(reading) == width), cells)
    return [" ".join(cell.split()) for cell in cells]


def _may_be_header(cells: list[str], width: int, commented: bool) -> bool:
    if _names_clock(cells) and _filled(cells) > 1:
        return not commented or cells[0] == "%time" or _filled(cells) in (width, width - 1)
    if commented:
        return len(cells) == width > 1 and not any(":" in cell for cell in cells)
    return len(cells) >= min(width, max(2, width // 2)) and _filled(cells) >= min(width - 1, 2)


def _merit(cells: list[str], width: int) -> tuple[bool, bool, bool, bool, int]:
    """What makes a row the header, weightiest first."""
    plain = _names_clock(cells) and _filled(cells) > 1
    named = plain or not any(map(is_value, cells))
    units = 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > _filled(cells)
    return len(cells) >= width, named, plain, not units, len(set(filter(None, cells)))


def _names_clock(cells: list[str]) -> bool:
    return any(likeness(cell) == Likeness.PLAIN for cell in cells if not cell.endswith(":"))


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)
