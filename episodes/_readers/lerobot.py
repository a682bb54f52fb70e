"""One recording of a LeRobot data set, with its channels named from the metadata."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from episodes._errors import InputError
from episodes._log import Log, Skipped
from episodes._readers import lerobot_layout, parquet
from episodes._readers.lerobot_language import EVENTS, PERSISTENT, is_persistent, persistent_columns
from episodes._readers.options import ReadOptions
from episodes._readers.source import RECORDING, Source
from episodes._readers.tables.arrow import add_field
from episodes._readers.tables.assembly import to_log
from episodes._readers.tables.table import Column, Table, categorical

_BOOKKEEPING = {"index", "frame_index", RECORDING}


def read(source: Source, options: ReadOptions) -> Log:
    log = to_log(read_table(source, options), options)
    channels = (
        replace(c, topic=PERSISTENT) if c.name.startswith(f"{PERSISTENT}/") else c
        for c in log.channels
    )
    return replace(log, channels=tuple(channels))


def read_table(source: Source, options: ReadOptions) -> Table:
    root = lerobot_layout.root_above(source.path)
    if root is None:
        raise InputError(source.path, f"has lost its {lerobot_layout.INFO}")
    names = _element_names(lerobot_layout.read_info(root).get("features"))
    table = _stored_table(source, options)
    columns, table.columns = table.columns, []
    for column in columns:
        if column.name in _BOOKKEEPING:
            table.skipped.append(Skipped(column.name, "a LeRobot frame or recording number"))
        elif stem := lerobot_layout.NAMED_INDICES.get(column.name):
            table.columns.append(_with_names(column, root / "meta" / stem, table))
        else:
            unit = "s" if column.name == "timestamp" else column.unit
            name = names.get(column.name, column.name)
            table.columns.append(replace(column, name=name, unit=unit))
    return table


def _stored_table(source: Source, options: ReadOptions) -> Table:
    annotations = []

    def add(table: Table, name: str, array: Any) -> None:
        if name == PERSISTENT and is_persistent(array.type):
            annotations.append(array)
        elif name == EVENTS:
            table.skipped.append(Skipped(name, "free text on single frames"))
        else:
            add_field(table, name, array)

    table = parquet.read_table(source, options, add)
    for array in annotations:
        clock = table.find("timestamp")
        columns = persistent_columns(array, clock.values) if clock else []
        table.columns += columns
        if not columns:
            table.skipped.append(Skipped(PERSISTENT, "no annotations with times"))
    return table


def _element_names(features: Any) -> dict[str, str]:
    """Maps `action[0]` to `action[shoulder]`, for features that name each of their elements."""
    renamed: dict[str, str] = {}
    for feature, spec in features.items() if isinstance(features, dict) else ():
        names = _flat_names(spec.get("names")) if isinstance(spec, dict) else []
        if names and spec.get("shape") == [len(set(names))]:
            renamed |= {f"{feature}[{i}]": f"{feature}[{name}]" for i, name in enumerate(names)}
    return renamed


def _flat_names(names: Any) -> list[str]:
    """Names come as a list, a list in a list, `{"motors": [...]}` or `{name: position}`."""
    if isinstance(names, dict):
        if all(isinstance(position, int) for position in names.values()):
            return sorted(names, key=names.__getitem__)
        names = list(names.values())
    if isinstance(names, list):
        return [name for item in names for name in _flat_names(item)]
    return [names] if isinstance(names, str) else []


def _with_names(column: Column, stem: Path, table: Table) -> Column:
    try:
        names = _index_names(stem, column.name)
    except (OSError, ValueError, TypeError, KeyError, StopIteration, InputError):
        table.notes.append(f"meta/{stem.name} cannot be read, so {column.name} is left as numbers")
        return column
    indices, codes = np.unique(column.values, return_inverse=True)
    return categorical(column.name, codes, [names.get(i, str(i)) for i in indices.tolist()])


def _index_names(stem: Path, index: str) -> dict[int, str]:
    if stem.with_suffix(".parquet").is_file():
        rows = parquet.read_records(stem.with_suffix(".parquet"))
    else:
        rows = [json.loads(line) for line in stem.with_suffix(".jsonl").read_bytes().splitlines()]
    return {row[index]: next(row[key] for key in row if isinstance(row[key], str)) for row in rows}
