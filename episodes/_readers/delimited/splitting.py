"""Lines to cells, one row at a time and forgiving of stray quotes."""

import csv
import re
from collections.abc import Iterator, Sequence

SPACES = " "
"""As a delimiter, any run of spaces and tabs."""

COMMENT_MARKS = ("#", "//", "```", "%")

COLOUR_CODE = r"\x1b\[[0-9;]*m"

_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|average|mean|min|max|count|end)\W*")
_MAX_LINES_IN_CELL = 50
_MAX_LINES_IN_ARRAY = 1000
"""NumPy prints up to a thousand elements, and may give each a line."""
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')
_BRACKET = re.compile(r"[\[({]")
_OPENS_ARRAY = re.compile(
    r"""\s*(?:[A-Za-z_][\w.]*)?[\[({]+\s*(?:[-+.\d'"]|[\w.]+[=(]|true|false|nan|none|$)""",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(
    r"#(N/?[AVD]\b|[¡¿]?[^\W\da-z][^\sa-z,;!?]{2,}[!?]|#{4,}(?=[,;\t]))"
)


def split_rows(lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row's first line, the line after its last, and its cells. Blank lines are no rows."""
    start = 0
    while start < len(lines):
        line, stop = lines[start], start + 1
        if '"' in line or "[" in line:
            stop = _end_of_row(lines, start, delimiter)
            line = "\n".join(lines[start:stop])
        if line and not line.isspace():
            yield start, stop, split_cells(line, delimiter)
        start = stop


def _end_of_row(lines: Sequence[str], start: int, delimiter: str) -> int:
    """A quoted cell may go on over lines, and so may an array that NumPy has wrapped."""
    if depth := max(0, _unclosed(lines[start])):
        for at in range(start + 1, min(start + _MAX_LINES_IN_ARRAY, len(lines))):
            if not lines[at].startswith(" ") and lines[at]:
                break
            depth += _unclosed(lines[at])
            if depth <= 0:
                return at + 1
    if _leaves_quote_open(lines[start], delimiter):
        most = _MAX_LINES_IN_ARRAY if '"[' in lines[start] else _MAX_LINES_IN_CELL
        ahead = range(start + 1, min(start + 1 + most, len(lines)))
        closing = next((n for n in ahead if lines[n].count('"') % 2), None)
        if closing is not None and not _leaves_quote_open(lines[closing], delimiter):
            return closing + 1
    return start + 1


def _unclosed(text: str) -> int:
    return sum(map(text.count, "[({")) - sum(map(text.count, "])}"))


def split_cells(line: str, delimiter: str) -> list[str]:
    """An array in brackets is one cell, even without quotes."""
    cells = _split_at_delimiters(line, delimiter)
    return _with_arrays_joined(cells, delimiter) if _BRACKET.search(line) else cells


def _split_at_delimiters(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split() if delimiter == SPACES else line.split(delimiter)
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _QUOTED_OR_BARE.findall(line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _with_arrays_joined(cells: list[str], delimiter: str) -> list[str]:
    joined: list[str] = []
    opened: list[str] = []
    depth = 0
    for cell in cells:
        if opened or _OPENS_ARRAY.match(cell):
            opened.append(cell)
            depth += _unclosed(cell)
            if depth <= 0:
                joined.append(delimiter.join(opened))
                opened, depth = [], 0
        else:
            joined.append(cell)
    return joined + opened


def flattened(cells: list[str]) -> list[str]:
    """The cells with each array's elements in its place, for a header that names them singly."""
    parts = (
        re.split(r"[\s,;]+", cell.strip("[]() \n")) if _OPENS_ARRAY.match(cell) else [cell]
        for cell in cells
    )
    return [part for own in parts for part in own]


def is_comment(line: str) -> bool:
    """Spreadsheet errors such as `#N/A` begin like a comment but are cells."""
    line = line.lstrip()
    return line.startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(line)


def is_summary(cell: str) -> bool:
    """Whether it is the word that begins a row of totals."""
    return _SUMMARY.fullmatch(cell.strip().lower()) is not None


def _leaves_quote_open(line: str, delimiter: str) -> bool:
    if not line.count('"') % 2:
        return False
    before, _, after = line.replace('""', "").rpartition('"')
    opens_cell = not before.strip(" ") or before.rstrip(" ").endswith(delimiter)
    return opens_cell and bool(after) and not after.startswith(delimiter)
