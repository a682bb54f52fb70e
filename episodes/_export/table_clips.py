"""Stretches of a table, with its header, columns and cells as they are."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq

from episodes._arrays import SECOND, Ints, Times
from episodes._files import atomic, atomic_text
from episodes._readers.clocks import NO_STAMP
from episodes._readers.options import ReadOptions
from episodes._readers.rows import timed_rows
from episodes._readers.source import JOINED, Source
from episodes._timeline.rhythm import distinct_stamps


def write_clips(
    source: Source, options: ReadOptions, clips: Sequence[tuple[int, int, Path]]
) -> list[Path]:
    """A log that has a file for each topic gives a folder for each clip."""
    written = {}
    for file, rows, stamps in timed_rows(source, options):
        in_folder = source.path.is_dir()
        order, times = rows_in_order(stamps, may_count=not in_folder)
        is_text = isinstance(rows, tuple)
        plain = file.with_suffix("") if file.suffix in (".gz", ".zst", ".bz2", ".xz") else file
        for start, end, stem in clips:
            first, stop = np.searchsorted(times, [start, end])
            if source.format == JOINED and first == stop:
                continue
            if in_folder:
                path = stem / plain.name
            else:
                path = stem.with_name(stem.name + (plain.suffix if is_text else ".parquet"))
            (_write_text if is_text else _write_parquet)(path, rows, np.sort(order[first:stop]))
            written[stem] = stem if path.parent == stem else path
    return list(written.values())


def rows_in_order(stamps: Times, *, may_count: bool = True) -> tuple[Ints, Times]:
    """The rows in order of time, and the times that their steps were given.

    A row without a stamp goes with the row above it.
    """
    stamped = stamps != NO_STAMP
    known = stamps[stamped]
    if not len(known) or (may_count and known.min() == known.max()):  # Rows were counted.
        return np.arange(len(stamps)), SECOND * np.arange(len(stamps))
    order = np.argsort(known, kind="stable")
    known[order] = distinct_stamps(known[order])
    times = known[np.maximum(np.cumsum(stamped) - 1, 0)]
    order = np.argsort(times, kind="stable")
    return order, times[order]


def _write_text(path: Path, rows: tuple[str, list[str]], chosen: Ints) -> None:
    head, records = rows
    with atomic_text(path) as file:
        file.write(head)
        file.writelines(records[row] for row in chosen.tolist())


def _write_parquet(path: Path, table: Any, chosen: Ints) -> None:
    with atomic(path) as draft, draft.open("wb") as file:
        pq.write_table(table.take(chosen), file)
