"""Finding the columns of an interval file, by their names or else by what they hold."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from episodes._evaluation.intervals.cells import is_time
from episodes._readers.delimited.splitting import is_comment
from episodes._readers.interval_titles import read_titles

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_DELIMITERS = "\t;,| "
_PREAMBLE = 200
"""Rows that may come before the header. BORIS writes a block about the observation there."""


@dataclass(frozen=True)
class Layout:
    delimiter: str
    columns: dict[str, int]
    """Each role's column."""
    header: int = 0
    """The header's line, or 0 without one."""
    named: bool = False
    """Whether the columns were found by their titles."""
    unit: str | None = None
    relative: bool = False
    """Whether the header says that times count from the log's start."""

    @property
    def from_media(self) -> bool:
        """Audacity and BORIS count from the start of what they play."""
        audacity = not self.header and self.delimiter == "\t" and "end" in self.columns
        return audacity or "status" in self.columns or "observation" in self.columns


def find_layout(text: str) -> Layout | None:
    starts = {each: list(islice(split(text, each), _PREAMBLE)) for each in _DELIMITERS}
    named = [_named(each, row) for each, rows in starts.items() for row in _headers(rows)]
    if any(named):
        return max(filter(None, named), key=lambda layout: len(layout.columns))
    bare = [_bare(each, rows) for each, rows in starts.items()]
    return max(filter(None, bare), key=lambda layout: len(layout.columns), default=None)


def split(text: str, delimiter: str, *, quoted: bool = True) -> Iterator[Row]:
    """Rows that hold something, without Audacity's frequency lines."""
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=delimiter,
        skipinitialspace=True,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
    )
    for row in reader:
        cells = [cell.strip() for cell in row]
        if any(cells) and cells[0] != "\\":
            yield reader.line_num, cells


def _headers(rows: list[Row]) -> Iterator[Row]:
    """The rows that hold no time and come just before one that does."""
    timed = [any(map(is_time, cells)) for _, cells in rows]
    return (row for i, row in enumerate(rows) if not timed[i] and any(timed[i + 1 : i + 3]))


def _named(delimiter: str, row: Row) -> Layout | None:
    line, cells = row
    titles = read_titles(cells)
    if titles is None:
        return None
    return Layout(delimiter, titles.columns, line, True, titles.unit, titles.relative)


def _bare(delimiter: str, rows: list[Row]) -> Layout | None:
    """Without known titles, the first two times in a row are the start and the end."""
    rows = [row for row in rows if not is_comment(row[1][0])]
    for number, (_, cells) in enumerate(rows[:2]):
        times = [i for i, cell in enumerate(cells) if is_time(cell)][:2]
        titled = number > 0 and len(rows[0][1]) == len(cells)
        if times in ([0], [0, 1], [1, 2]) and (titled or not number):
            name = next(i for i in range(3) if i not in times)
            columns = dict(zip(("start", "end"), times, strict=False)) | {"name": name}
            return Layout(delimiter, columns, header=rows[0][0] if titled else 0)
    return None
