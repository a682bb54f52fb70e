"""A table's columns and span of time, from a glance at its file."""

import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from episodes._errors import InputError
from episodes._readers.clock_names import likeness
from episodes._readers.delimited.grouping import as_number, in_seconds, last_lines, time_span
from episodes._readers.delimited.layout import read_sample, sniff_layout
from episodes._readers.json_shapes import first_record
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source


class Outline(NamedTuple):
    names: frozenset[str]
    """Of the columns besides the clock."""
    span: tuple[float, float] | None
    """In seconds if the clock tells the date, else in its own unit. None if it is not a number."""


def outline(source: Source, options: ReadOptions) -> Outline | None:
    """Of its first file. None for a table without a clock, or one that cannot be read."""
    glance = {"jsonl": _of_json_lines, "parquet": _of_parquet}.get(source.format, _of_csv)
    with suppress(InputError, OSError, ValueError):
        names, span = glance(source.files[0], options)
        if any(map(likeness, names)):
            return Outline(frozenset(name for name in names if not likeness(name)), span)
    return None


_Glance = tuple[list[str], tuple[float, float] | None]


def _of_csv(path: Path, options: ReadOptions) -> _Glance:
    layout = sniff_layout(read_sample(path, options)[0], options)
    return list(layout.names), time_span(path, layout)


def _of_json_lines(path: Path, options: ReadOptions) -> _Glance:
    first = first_record(read_sample(path, options)[0])
    clock = max(first, key=likeness)
    stamps = [first[clock]]
    for line in last_lines(path):
        with suppress(ValueError, LookupError, TypeError):
            stamps.append(json.loads(line)[clock])
    return list(first), in_seconds([as_number(str(stamp)) for stamp in stamps], clock)


def _of_parquet(path: Path, options: ReadOptions) -> _Glance:
    from episodes._readers.parquet import column_names, extremes

    names = column_names(path)
    clock = max(names, key=likeness)
    return names, in_seconds([as_number(str(stamp)) for stamp in extremes(path, clock)], clock)
