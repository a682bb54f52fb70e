"""From intervals to runs of a log's steps."""

from itertools import groupby
from pathlib import Path

import numpy as np

from episodes._arrays import Ints
from episodes._evaluation.intervals.finding import intervals_for
from episodes._evaluation.intervals.frames import choose_frame
from episodes._evaluation.intervals.reading import Interval
from episodes._evaluation.labels import Labels, MissingLabelsError
from episodes._evaluation.runs import UNKNOWN, close_slips, merged
from episodes._evaluation.times import seconds_text
from episodes._label_table import LabelTable
from episodes._readers.options import ReadOptions
from episodes._timeline.timeline import Axis


def labels_from_file(path: Path | LabelTable, log: str, axis: Axis, options: ReadOptions) -> Labels:
    intervals, starts, stops, notes = _placed(path, log, axis, options)
    edges = np.setdiff1d(np.concatenate([[0], starts, stops]), len(axis))
    names: list[str | None] = [""] * len(edges)
    # Bare boundaries speak for the whole log; anything else only for where it lies.
    if any(interval.name or interval.end is not None for interval in intervals):
        notes += _faults(starts, stops)
        edges, owners = close_slips(*merged(edges, _owners(edges, starts, stops)), len(axis))
        names = [None if owner == UNKNOWN else intervals[owner].name for owner in owners.tolist()]
    if all(name is None for name in names):
        raise MissingLabelsError(log, f"no interval in {path} covers one of its steps")
    return Labels(edges, tuple(names), edges=True, notes=tuple(f"{path.name}: {n}" for n in notes))


def _owners(edges: Ints, starts: Ints, stops: Ints) -> Ints:
    """The interval that holds from each edge on. A later one interrupts one that it lies in."""
    owners = np.full(len(edges), UNKNOWN)
    spans = zip(np.searchsorted(edges, starts), np.searchsorted(edges, stops), strict=True)
    for index, (first, stop) in enumerate(spans):
        owners[first:stop] = index
    return owners


def _faults(starts: Ints, stops: Ints) -> list[str]:
    overlapping = starts[1:] < np.maximum.accumulate(stops)[:-1] - 1
    faults = {
        "intervals left out, outside the log or shorter than a step": np.sum(stops <= starts),
        "intervals that overlap an earlier one and take over from it": np.sum(overlapping),
    }
    return [f"{fault}: {count}" for fault, count in faults.items() if count]


def boundaries_from_file(
    path: Path | LabelTable, log: str, axis: Axis, options: ReadOptions
) -> tuple[Ints, tuple[str, ...], tuple[str, ...]]:
    """Another tool's boundaries, the kinds between them if it names any, and notes."""
    found = labels_from_file(path, log, axis, options)
    kinds = tuple(name or "" for name in found.names) if any(found.names) else ()
    return found.starts[1:], kinds, found.notes


def _placed(
    path: Path | LabelTable, log: str, axis: Axis, options: ReadOptions
) -> tuple[list[Interval], Ints, Ints, list[str]]:
    """The log's intervals in order, the first step of each, the step after each, and notes."""
    file, intervals = intervals_for(log, path, options)
    intervals, notes = _lasting(intervals, sampled="start" not in file.layout.columns)
    ends = [interval.start if interval.end is None else interval.end for interval in intervals]
    times = sorted({*ends, *(interval.start for interval in intervals)})
    first, last = times[0], times[-1]
    frame, guesses = choose_frame(file.layout, times, axis)
    if not frame.fit(first, last)[0]:
        raise MissingLabelsError(
            log,
            f"the times in {file.path}, {seconds_text(first)} to {seconds_text(last)}, lie outside "
            f"the log, which runs from {seconds_text(axis.times[0])} to {seconds_text(axis.end)}",
        )
    starts = frame.steps([interval.start for interval in intervals])
    is_mark = np.array([interval.end is None for interval in intervals])
    stops = np.where(is_mark, np.append(starts[1:], len(axis)), frame.steps(ends))
    return intervals, starts, stops, [*file.notes, *notes, *guesses]


def _lasting(intervals: list[Interval], *, sampled: bool) -> tuple[list[Interval], list[str]]:
    """In order, with no points: alone they mark changes, and among intervals they are events."""
    ordered = sorted(intervals, key=lambda each: (each.start, -(each.end or each.start)))
    if any(each.end is not None and each.end > each.start for each in ordered):
        lasting = [each for each in ordered if each.end != each.start]
        points = len(ordered) - len(lasting)
        return lasting, [f"point events left out: {points}"] if points else []
    marks = [each._replace(end=None) for each in ordered]
    if sampled and any(mark.name for mark in marks):  # A state written again has not changed.
        marks = [next(group) for _, group in groupby(marks, key=lambda mark: mark.name)]
    return marks, []
