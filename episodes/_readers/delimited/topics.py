"""A log saved as one CSV file for each topic, as bagpy, rostopic and ulog2csv do."""

import re
from dataclasses import replace
from pathlib import Path

from episodes._errors import InputError
from episodes._log import Channel, Log, Skipped, Topic
from episodes._phrases import counted
from episodes._readers.delimited.grouping import shared_start
from episodes._readers.delimited.reader import read_table
from episodes._readers.options import ReadOptions
from episodes._readers.px4 import settle_stale
from episodes._readers.source import Source
from episodes._readers.tables.assembly import causes_first, to_log
from episodes._readers.unpacking import inner_name


def read(source: Source, options: ReadOptions) -> Log:
    options = topic_options(source, options)
    channels: list[Channel] = []
    topics: list[Topic] = []
    skipped: list[Skipped] = []
    notes: list[str] = []
    clock = None
    for file, topic in topic_names(source).items():
        try:
            table = read_table(file, options)
            topics.append(Topic(topic, "table", table.rows + table.unread))
            if not table.rows:
                skipped.append(Skipped(topic, "no rows"))
                continue
            part = to_log(table, options, topic)
            if part.clock is None:
                raise InputError(file, "has no clock to join it to the others by")
        except InputError as error:
            skipped.append(Skipped(topic, error.cause))
            notes.append(f"{file.name} was left out: it {error.cause}")
            continue
        clock = clock or part.clock
        channels += part.channels
        skipped += [replace(left, name=f"{topic}/{left.name}") for left in part.skipped]
        notes += [f"{topic}: {note}" for note in part.notes]
    if clock is None:
        raise InputError(source.path, f"has no usable topic: {(notes or ['no rows'])[0]}")
    if source.format == "ulog2csv":
        channels, stale = settle_stale(channels)
        notes += stale
    else:
        notes.append(f"{counted(len(source.files), 'file')} read as the topics of one log")
    records = sum(topic.records for topic in topics)
    parts = (tuple(topics), causes_first(skipped), tuple(notes))
    return Log(source.name, tuple(channels), records, source.format, clock, *parts)


def topic_options(source: Source, options: ReadOptions) -> ReadOptions:
    if source.format == "ulog2csv":
        return replace(options, time_unit=options.time_unit or "us")
    return options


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
