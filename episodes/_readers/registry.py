"""The table of readers."""

from dataclasses import replace
from importlib import import_module

from episodes._errors import InputError
from episodes._log import Log
from episodes._readers.limits import check_channels
from episodes._readers.meanings import with_meanings
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source

READERS = {
    "ros1": "ros",
    "ros2": "ros",
    "mcap": "ros",
    "ulog": "ulog",
    "parquet": "parquet",
    "lerobot": "lerobot",
    "csv": "delimited.reader",
    "csv-topics": "delimited.topics",
    "ulog2csv": "delimited.topics",
    "jsonl": "json_lines",
    "text": "text",
}
"""Each format's module, which has `read(source, options) -> Log` and is imported on first use."""


def read(source: Source, options: ReadOptions) -> Log:
    reader = import_module(f"episodes._readers.{READERS[source.format]}")
    try:
        log: Log = reader.read(source, options)
    except OSError as error:
        raise InputError(source.path, f"cannot be read: {error.strerror or error}") from error
    except MemoryError:
        cause = "does not fit in memory; choose some channels with --include"
        raise InputError(source.path, cause) from None
    check_channels(len(log.channels), source.path)
    return with_meanings(replace(log, name=source.name, format=log.format or source.format))
