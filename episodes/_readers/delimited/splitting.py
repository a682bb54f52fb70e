"""Lines to cells, one row at a time and forgiving of stray quotes."""

import csv
import re
from collections.abc import Iterator, Sequence

SPACES = " "
"""As a delimiter, any run of spaces and tabs."""

COMMENT_MARKS = ("#", "//", "```", "%")

_MOST_LINES_IN_CELL = 50
_QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')


def split_rows(lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row's first line, the line after its last, and its cells. Blank lines are no rows."""
    start = 0
    while start < len(lines):
        line, stop = lines[start], start + 1
        if '"' in line and _leaves_quote_open(line, delimiter):
            ahead = range(stop, min(stop + _MOST_LINES_IN_CELL, len(lines)))
            closing = next((n for n in ahead if lines[n].count('"') % 2), None)
            if closing is not None and not _leaves_quote_open(lines[closing], delimiter):
                stop = closing + 1
                line = "\n".join(lines[start:stop])
        if line and not line.isspace():
            yield start, stop, split_cells(line, delimiter)
        start = stop


def split_cells(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split() if delimiter == SPACES else line.split(delimiter)
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _QUOTED_OR_BARE.findall(line)]
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def is_comment(line: str) -> bool:
    """Spreadsheet errors such as `#N/A` begin like a comment but are cells."""
    line = line.lstrip()
    return line.startswith(COMMENT_MARKS) and not line.startswith(("#N/A", "#DIV/", "#VALUE"))


def _leaves_quote_open(line: str, delimiter: str) -> bool:
    if not line.count('"') % 2:
        return False
    before, _, after = line.replace('""', "").rpartition('"')
    opens_cell = not before.strip(" ") or before.rstrip(" ").endswith(delimiter)
    return opens_cell and bool(after) and not after.startswith(delimiter)
