"""A log saved as one table for each topic: by bagpy, rostopic, ulog2csv, or a sensor's logger."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from episodes._errors import InputError
from episodes._log import Log, Skipped, Topic
from episodes._phrases import counted, some_of
from episodes._readers.delimited.reader import read_table
from episodes._readers.joining.topics import TopicTable, member_of, topic_names, topic_tables
from episodes._readers.options import ReadOptions
from episodes._readers.px4 import settle_stale
from episodes._readers.registry import reader
from episodes._readers.source import JOINED, Source
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.table import Table


def read(source: Source, options: ReadOptions) -> Log:
    tables: dict[Path, Table] = {}
    faults: dict[Path, str] = {}
    for file in source.files:
        try:
            tables[file] = _table(*member_of(source, file, options))
        except InputError as error:
            faults[file] = error.cause
    topics = list(topic_tables(source, tables, options))
    tables.clear()
    parts = _parts(source, topics, faults)
    notes = [f"{file.name} was left out: it {cause}" for file, cause in faults.items()]
    if not parts:
        raise InputError(source.path, f"has no usable topic: {(notes or ['no rows'])[0]}")
    names = topic_names(source)
    skipped = [Skipped(names[file], cause) for file, cause in faults.items()]
    skipped += [Skipped(topic.name, "no rows") for topic in topics if not topic.table.rows]
    for name, part in parts.items():
        skipped += [replace(s, name=f"{name}/{s.name}") if name else s for s in part.skipped]
        notes += [f"{name}: {note}" if name else note for note in part.notes]
    channels = [channel for part in parts.values() for channel in part.channels]
    if source.format == "ulog2csv":
        channels, stale = settle_stale(channels)
        notes += stale
    elif source.format == JOINED:
        notes += _clock_notes(parts)
    else:
        notes.append(f"{counted(len(source.files), 'file')} read as the topics of one log")
    listed = [Topic(topic.name, "table", topic.table.rows + topic.table.unread) for topic in topics]
    return Log(
        source.name,
        tuple(channels),
        records=sum(topic.records for topic in listed),
        format=source.format,
        clock=next(iter(parts.values())).clock,
        topics=tuple(topic for topic in listed if topic.name),
        skipped=tuple(skipped),
        notes=tuple(notes),
    )


def _table(member: Source, options: ReadOptions) -> Table:
    if member.format == "csv":
        return read_table(member.path, options)
    table: Table = reader(member.format, member.path).read_table(member, options)
    return table


def _parts(source: Source, topics: Sequence[TopicTable], faults: dict[Path, str]) -> dict[str, Log]:
    """The log of each topic that can be placed beside the others. The rest join the `faults`."""
    logs = {}
    for topic in topics:
        try:
            if topic.table.rows:
                logs[topic] = to_log(topic.table, topic.options, topic.name)
        except InputError as error:
            faults.update(dict.fromkeys(topic.rows, error.cause))
    clockless = [topic for topic, log in logs.items() if log.clock is None]
    rows_agree = len(clockless) == len(logs) and len({each.table.rows for each in logs}) == 1
    for topic in () if rows_agree and source.format == JOINED else clockless:
        faults.update(dict.fromkeys(topic.rows, "has no clock to join it to the others by"))
        del logs[topic]
    return {topic.name: log for topic, log in logs.items()}


def _clock_notes(parts: dict[str, Log]) -> Iterator[str]:
    """Two loggers seldom share a clock unless someone saw to it."""
    spans = {
        name: (min(c.times[0] for c in log.channels), max(c.times[-1] for c in log.channels))
        for name, log in parts.items()
        if log.channels
    }
    busiest = max(spans, key=lambda name: parts[name].records, default="")
    first, last = spans.get(busiest, (0, 0))
    if apart := [name for name, (start, end) in spans.items() if start > last or end < first]:
        yield f"{some_of(apart)} and {busiest} have no time in common; check their clocks"
