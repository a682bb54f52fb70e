"""JSON records: one object a line, or an array of objects."""

import json
import re
from collections.abc import Iterator
from typing import Any

from episodes._errors import InputError
from episodes._log import Log
from episodes._phrases import counted
from episodes._readers.delimited.splitting import is_comment
from episodes._readers.json_shapes import is_json_array
from episodes._readers.limits import MAX_VALUES
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source
from episodes._readers.tables.arrow import add_objects
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.narrowing import fields_within_limit
from episodes._readers.tables.table import Table
from episodes._readers.unpacking import read_content, to_text

_BETWEEN = re.compile(r"[\s,\[\]]+")
_Record = tuple[str, dict[str, Any] | None]
"""Its text on one line, and its content unless it is damaged."""


def read(source: Source, options: ReadOptions) -> Log:
    return to_log(read_table(source, options), options)


def read_table(source: Source, options: ReadOptions) -> Table:
    return read_verbatim(source, options)[0]


def read_verbatim(source: Source, options: ReadOptions) -> tuple[Table, list[str]]:
    """The table, and the line that each of its rows was read from."""
    content, damage = read_content(source.path)
    text, notes = to_text(content, source.path, options.encoding)
    parsed = list(_elements(text) if is_json_array(text) else _lines(text))
    objects = [item for _, item in parsed if item is not None]
    table = Table(source.path, len(objects), unread=len(parsed) - len(objects), options=options)
    table.notes += damage + notes
    if table.unread:
        table.notes.append(f"{counted(table.unread, 'damaged line')} left out")
    keys = list(dict.fromkeys(key for item in objects for key in item))
    keys = list(filter(fields_within_limit(keys, table).__contains__, keys))
    if len(keys) * len(objects) > MAX_VALUES:
        raise InputError(source.path, f"holds more than {MAX_VALUES:,} values")
    for key in keys:
        add_objects(table, key, [item.get(key) for item in objects])
    return table, [f"{line}\n" for line, item in parsed if item is not None]


def _lines(text: str) -> Iterator[_Record]:
    lines = (line.strip().removesuffix(",") for line in text.split("\n"))
    return ((line, _parse(line)) for line in lines if line and not is_comment(line))


def _elements(text: str) -> Iterator[_Record]:
    """One by one, so that an array which was never closed is read up to its last whole record."""
    decoder, at = json.JSONDecoder(), text.index("{")
    while at < len(text):
        try:
            item, end = decoder.raw_decode(text, at)
        except (ValueError, RecursionError):
            yield from _lines(text[at:].rstrip().removesuffix("]"))
            return
        yield re.sub(r"\n\s*", " ", text[at:end]), item if isinstance(item, dict) else None
        at = match.end() if (match := _BETWEEN.match(text, end)) else end


def _parse(line: str) -> dict[str, Any] | None:
    try:
        item = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return item if isinstance(item, dict) else None
