"""The tables of one run as its topics: what each is called, and which files make it up."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from episodes._errors import InputError
from episodes._files import in_natural_order
from episodes._readers.clocks import NO_STAMP
from episodes._readers.delimited.grouping import shared_start
from episodes._readers.joining.pieces import concatenated
from episodes._readers.options import ReadOptions
from episodes._readers.recognition import recognise
from episodes._readers.source import JOINED, Source
from episodes._readers.tables.clock import Clock, find_clock
from episodes._readers.tables.side_by_side import share_unit
from episodes._readers.tables.table import Table
from episodes._readers.unpacking import inner_name

_NUMBERINGS = (r".*", r"\d+", r"(?<=[\W_])\d+", r"\d+(?=\D*$)", r"$")
"""What may differ in the names of a table's pieces: anything, numbers, fewer numbers, nothing."""
_MAX_OVERLAP = 0.05
"""The share of its span that a piece may have in common with the next."""

_Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class TopicTable:
    name: str
    """Empty if it is the log's only one."""
    rows: dict[Path, int]
    """Its files in order, and the number of rows from each."""
    table: Table
    options: ReadOptions


def member_of(source: Source, file: Path, options: ReadOptions) -> tuple[Source, ReadOptions]:
    """How to read one of the files: whole, as the selection goes by names that have the topic's."""
    content = recognise(file, options).format if source.format == JOINED else "csv"
    return Source(file.name, content, file, (file,)), replace(options, include=(), exclude=())


def topic_tables(
    source: Source, tables: Mapping[Path, Table], options: ReadOptions
) -> Iterator[TopicTable]:
    """`tables` are those of the source's files that could be read."""
    if source.format == "ulog2csv":
        options = replace(options, time_unit=options.time_unit or "us")
    own = {file: _options_for(table, tables, options) for file, table in tables.items()}
    names = topic_names(source)
    groups = [[file] for file in tables]
    if source.format == JOINED:
        share_unit([(tables[f], _whole_clock(tables[f], own[f])) for f in tables], options)
        groups = list(_pieces(tables, {file: _span(tables[file], own[file]) for file in tables}))
    stems = [_shared_name([names[file] for file in files]) for files in groups]
    for files, stem in zip(groups, stems, strict=True):
        name = stem if stems.count(stem) == 1 else names[files[0]]
        yield TopicTable(
            "" if source.format == JOINED and len(groups) == 1 else name,
            {file: tables[file].rows for file in files},
            concatenated([tables[file] for file in files]),
            own[files[0]],
        )


def _options_for(table: Table, tables: Mapping[Path, Table], options: ReadOptions) -> ReadOptions:
    """A column that an option names need not be in every table."""

    def for_this(name: str | None) -> str | None:
        is_elsewhere = name and not table.find(name) and any(t.find(name) for t in tables.values())
        return None if is_elsewhere else name

    return replace(options, clock=for_this(options.clock), key=for_this(options.key))


def _clock_of(table: Table, options: ReadOptions) -> Clock | None:
    """What is wrong with a clock is told when the table becomes a log."""
    try:
        clock = find_clock(replace(table, notes=[]), options) if table.rows else None
    except InputError:
        return None
    return clock if clock and clock.name else None


def _whole_clock(table: Table, options: ReadOptions) -> str | None:
    """The name of a clock in whole numbers, whose unit may be a guess."""
    clock = _clock_of(table, options)
    column = table.find(clock.columns[0]) if clock else None
    return column.name if column and column.values.dtype.kind != "f" else None


def _span(table: Table, options: ReadOptions) -> _Span | None:
    """None without a clock. The few outermost stamps may be wild, and do not count."""
    if clock := _clock_of(table, options):
        first, last = np.quantile(clock.stamps[clock.stamps != NO_STAMP], [0.01, 0.99])
        return first, last
    return None


def _pieces(
    tables: Mapping[Path, Table], spans: Mapping[Path, _Span | None]
) -> Iterator[list[Path]]:
    """Files with the same columns are one table, unless they cover the same time."""
    alike: dict[object, list[Path]] = {}
    for file in in_natural_order(tables):
        fields = frozenset(column.name.partition("[")[0] for column in tables[file].columns)
        alike.setdefault((fields, spans[file] is None, not tables[file].rows), []).append(file)
    for files in alike.values():
        is_clocked = spans[files[0]] is not None
        yield from _series(files, spans, _NUMBERINGS if is_clocked else _NUMBERINGS[1:])


def _series(
    files: list[Path], spans: Mapping[Path, _Span | None], numberings: Sequence[str]
) -> Iterator[list[Path]]:
    """Where files overlap in time, more of their names is taken to tell their sensors apart."""
    named: dict[str, list[Path]] = {}
    for file in files:
        named.setdefault(re.sub(numberings[0], "", file.name), []).append(file)
    for own in named.values():
        if _follow_on(own, spans):
            yield sorted(own, key=lambda file: spans[file] or (0, 0))
        else:
            yield from _series(own, spans, numberings[1:])


def _follow_on(files: list[Path], spans: Mapping[Path, _Span | None]) -> bool:
    known = sorted(span for file in files if (span := spans[file]))
    return all(
        after[0] > before[0] and after[0] >= before[1] - _MAX_OVERLAP * (before[1] - before[0])
        for before, after in pairwise(known)
    )


def _shared_name(names: list[str]) -> str:
    shared = re.sub(r"([\W_]\d*)+$|\d+$", "", shared_start(names)) if len(names) > 1 else ""
    return shared or names[0]


def topic_names(source: Source) -> dict[Path, str]:
    stems = [inner_name(file).stem for file in source.files]
    if source.format == "ulog2csv":
        names = _px4_topics(stems)
    else:
        names = [_ros_topic(stem) for stem in stems]
    if len(set(names)) < len(names):
        names = [file.name for file in source.files]
    return dict(zip(source.files, names, strict=True))


def _px4_topics(stems: list[str]) -> list[str]:
    """Named as in the ULog itself: no log name before, and no number after the first instance."""
    shared = shared_start(stems)
    prefix = shared[: shared.rfind("_") + 1]
    prefix = re.sub(r"(?<![^_])(vehicle|sensor|actuator|estimator)_[a-z_]*$", "", prefix)
    return [stem.removeprefix(prefix).removesuffix("_0") for stem in stems]


def _ros_topic(stem: str) -> str:
    """bagpy writes a topic's slashes as dashes, and other scripts as `_slash_`."""
    if stem.startswith("-"):
        return stem.replace("-", "/")
    return stem.replace("_slash_", "/")
