"""A workbook's sheets as delimited text, so that they are read just as a saved CSV file is."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from episodes._errors import InputError
from episodes._readers.workbook.salvage import salvaged

DELIMITER = ","


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    is_hidden: bool
    columns: list[list[str]]
    """The text of each cell, without the columns that are empty."""
    notes: tuple[str, ...] = ()

    def text(self, columns: slice = slice(None), rows: int | None = None) -> str:
        text = io.StringIO()
        cells = (column[:rows] for column in self.columns[columns])
        csv.writer(text, delimiter=DELIMITER, lineterminator="\n").writerows(
            zip(*cells, strict=True)
        )
        return text.getvalue()


def read_sheets(path: Path, only: str | None = None, rows: int | None = None) -> list[Sheet]:
    """All of them or `only` one, whole or their first `rows`. Formulas give their last values."""
    content = path.read_bytes()
    try:
        return list(_sheets(content, only, rows, ()))
    except PasswordError:
        raise InputError(path, "is protected by a password; save a copy without it") from None
    except _Unreadable as error:
        cause = f"is a damaged workbook: {error}"
    try:
        mended, notes = salvaged(content)
        return list(_sheets(mended, only, rows, notes))
    except (_Unreadable, PasswordError):
        raise InputError(path, cause) from None


class _Unreadable(Exception):  # noqa: N818
    pass


def _sheets(
    content: bytes, only: str | None, rows: int | None, notes: tuple[str, ...]
) -> Iterator[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        found = [
            (about, book.get_sheet_by_name(about.name).to_python(skip_empty_area=False, nrows=rows))
            for about in book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet and only in (None, about.name)
        ]
    except (PasswordError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic of Rust's is no Exception.
        raise _Unreadable(error) from None
    for about, cells in found:
        columns = [texts for column in zip(*cells, strict=True) if any(texts := _texts(column))]
        yield Sheet(about.name, about.visible != SheetVisibleEnum.Visible, columns, notes)


def _texts(column: Sequence[Any]) -> list[str]:
    """At midnight a date and time is given as a date alone."""
    kinds = set(map(type, column))
    if {date, datetime} <= kinds:
        column = [datetime.combine(c, time()) if type(c) is date else c for c in column]
    return [repr(c).removesuffix(".0") if type(c) is float else _text(c) for c in column]


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split())
    if isinstance(cell, datetime | time):
        return cell.isoformat(timespec="milliseconds")
    if isinstance(cell, timedelta):
        minutes, milliseconds = divmod(abs(round(cell.total_seconds() * 1000)), 60_000)
        sign = "-" if cell < timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
    return str(cell)
