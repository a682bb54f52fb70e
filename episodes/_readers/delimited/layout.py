"""Working out from a file's first lines where its table is and how its cells are parted."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from episodes._readers.clock_names import Likeness, likeness
from episodes._readers.delimited.header import Row, find_header, is_value
from episodes._readers.delimited.splitting import SPACES, is_comment, split_cells, split_rows
from episodes._readers.options import ReadOptions
from episodes._readers.unpacking import read_head, to_text

_DELIMITERS = ("\t", ";", ",", "|", SPACES)
_SAMPLE_SIZES = (2**15, 2**18, 2**22)
_HIGH_BYTES = bytes(range(128, 256))
_SAMPLE_LINES = 300
_WRAPPED_SAMPLE_LINES = 3000
_WRAPPED = re.compile(r"\[[-+.,\de\[\] ]+\n [-+.\d \[]")
_ARRAY = re.compile(r"(?:(?<![\w.])[A-Za-z_][\w.]*)?[\[({][^][(){}]*[\])}]")
_ARRAY_LEVELS = 3
_ROWS_JUDGED = 30
_HEADER_LINES = 4
_CELLS_JUDGED = 20
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    names: tuple[str, ...]
    """Empty if the table has no header."""
    units: tuple[str, ...]
    first_line: int
    """How many lines come before the first row of data."""
    rows: tuple[list[str], ...]
    """The first rows of data."""
    width: int
    regularity: float
    """The share of rows that have the usual number of cells."""
    value_columns: tuple[int, ...]
    """The columns that hold numbers or times."""

    @property
    def names_a_clock(self) -> bool:
        return any(likeness(name) == Likeness.PLAIN for name in self.names)

    @property
    def holds_measurements(self) -> bool:
        """Whether the content alone shows it to be a table."""
        if len(self.rows) < 2 or self.regularity < 0.8 or not self.value_columns:
            return False
        if self.delimiter == SPACES and not self.names_a_clock:
            return 2 * len(self.value_columns) + (0 in self.value_columns) > self.width
        return self.width > 1 or all(len(row[0]) < 30 for row in self.rows)

    @property
    def is_prose(self) -> bool:
        if self.value_columns or self.names_a_clock:
            return False
        rows = (list(self.names), *self.rows)
        words = [max(len(cell.split()) for cell in row) for row in rows if row]
        return self.regularity < 0.6 or sum(words) > 2.5 * len(words)


def read_sample(path: Path, options: ReadOptions) -> tuple[str, list[str]]:
    """The first whole lines of a file, and a note if their encoding is a guess."""
    for size in _SAMPLE_SIZES:
        head = read_head(path, size)
        if len(head) < size:
            return to_text(head, path, options.encoding)
        if max(head.count(b"\n"), head.count(b"\r")) > 2 * _ROWS_JUDGED:
            break
    # A character cut in two would make UTF-8 look like a code page.
    text, notes = to_text(head.rstrip(_HIGH_BYTES), path, options.encoding)
    return text.rpartition("\n")[0] or text, notes


def sniff_layout(sample: str, options: ReadOptions) -> Layout:
    lines = _first_lines(sample)
    hint = _EXCEL_HINT.match(sample)
    if hint:
        lines[0] = ""
    delimiter = options.delimiter or (hint[1] if hint else _find_delimiter(lines))
    rows = [Row(start, cells) for start, _, cells in split_rows(lines, delimiter)]
    body = [row for row in rows if not is_comment(lines[row.line]) and any(row.cells)]
    last = [row.cells for row in body[len(body) // 4 :][-_ROWS_JUDGED:]]
    width, regularity = _usual_width(last)
    value_columns = _value_columns([cells for cells in last if len(cells) == width])
    names, units, first_line = find_header(lines, body, delimiter, width, value_columns)
    data = tuple(row.cells for row in body if row.line >= first_line)
    return Layout(delimiter, names, units, first_line, data, width, regularity, value_columns)


def _first_lines(sample: str) -> list[str]:
    """More where arrays are wrapped over several, and without the array that the sample cuts."""
    lines = sample.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    if not _WRAPPED.search("\n".join(lines)):
        return lines
    lines = sample.split("\n", _WRAPPED_SAMPLE_LINES)[:_WRAPPED_SAMPLE_LINES]
    last_row = max((n for n, line in enumerate(lines) if line[:1].strip()), default=0)
    return lines[:last_row] if last_row > 2 else lines


def _without_arrays(text: str) -> str:
    """Each array as one number, since the marks between its elements look like delimiters."""
    for _ in range(_ARRAY_LEVELS):
        text = _ARRAY.sub("0", text)
    return text


def _find_delimiter(lines: list[str]) -> str:
    """The one that gives rows of one width, and the most cells that are numbers or times."""
    top = [line for line in lines if line.strip() and not is_comment(line)][:_HEADER_LINES]
    lines = _without_arrays("\n".join(lines)).split("\n")
    lines = [line for line in lines if line.strip() and not is_comment(line)]
    if _is_one_column_of_decimals(lines):
        return "\t"
    lines = lines[len(lines) // 4 :][-_ROWS_JUDGED:]

    def fit(delimiter: str) -> float:
        if not any(delimiter in line for line in lines):
            return 0
        rows = [cells for _, _, cells in split_rows(lines, delimiter)]
        parted = sum(len(cells) > 1 for cells in rows) / len(rows)
        cells = [cell for row in rows for cell in row[:_CELLS_JUDGED] if cell.strip()]
        values = sum(map(is_value, cells)) / max(len(cells), 1)
        if parted < 0.5 or (delimiter == SPACES and not values):
            return 0
        width, regularity = _usual_width(rows)
        # The numbers of an array without brackets part as well as cells do, but have no names.
        above = (split_cells(line, delimiter) for line in top if delimiter in line)
        has_header = any(len(row) == width and not any(map(is_value, row[:5])) for row in above)
        score = (parted + regularity) * (values + (0 if delimiter == SPACES else 0.3))
        return score * (3 if has_header and values else 1)

    fits = {delimiter: fit(delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] else ","


def _is_one_column_of_decimals(lines: list[str]) -> bool:
    """One name above numbers such as `1,5`."""
    if len(lines) < 2 or not re.fullmatch(r"[^\W\d]\w*", lines[0]):
        return False
    return all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in lines[1:])


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    if not rows:
        return 0, 1.0
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda width: (widths[width], width))
    return width, widths[width] / len(rows)


def _value_columns(rows: list[list[str]]) -> tuple[int, ...]:
    columns = ([cell for cell in column if cell.strip()] for column in zip(*rows, strict=True))
    return tuple(
        index
        for index, cells in enumerate(columns)
        if cells and 2 * sum(map(is_value, cells[-9:])) >= len(cells[-9:])
    )
