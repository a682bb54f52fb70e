"""Labels from wherever the user has them: a channel, interval files, or a sequence."""

import warnings
from collections.abc import Sequence
from itertools import pairwise
from os import PathLike
from os.path import lexists
from pathlib import Path
from typing import Any

import numpy as np

from episodes._arrays import Ints
from episodes._errors import InputError, SettingsError
from episodes._evaluation import channels
from episodes._evaluation.intervals.finding import interval_files, unused_intervals
from episodes._evaluation.intervals.placing import labels_from_file
from episodes._evaluation.labels import Labels, MissingLabelsError
from episodes._label_table import LabelTable
from episodes._log import Log
from episodes._readers.options import ReadOptions
from episodes._timeline.timeline import Axis

__all__ = [
    "MissingLabelsError",
    "label_channels",
    "label_files",
    "labels_from_starts",
    "read_labels",
    "warn_of_unused",
]


def label_channels(log: Log, labels: str) -> list[str]:
    """The channels that no method may see: the one named, or all those of the topic."""
    return [channel.name for channel in channels.named_channels(log, labels)]


def is_per_step(labels: object) -> bool:
    """Whether they are a sequence, which suits one log only, and not a name or intervals."""
    return not isinstance(labels, str | PathLike | LabelTable | None)


def label_files(labels: object) -> tuple[Path, ...]:
    """The files that labels come from, which are not logs wherever they lie."""
    if not isinstance(labels, str | PathLike) or not lexists(labels):
        return ()
    path = Path(labels)
    return interval_files(path) if path.is_dir() else (path,)


def warn_of_unused(labels: object, logs: Sequence[str], options: ReadOptions) -> None:
    """A log's name that is mistyped in an interval file would lose its rows without a word."""
    if isinstance(labels, str | PathLike) and lexists(labels):
        labels = Path(labels)
    if isinstance(labels, Path | LabelTable) and (note := unused_intervals(logs, labels, options)):
        warnings.warn(note, stacklevel=4)


def read_labels(labels: Any, log: Log, axis: Axis, options: ReadOptions) -> Labels:
    """A channel wins over a file of the same name."""
    if isinstance(labels, LabelTable):
        return labels_from_file(labels, log.name, axis, options)
    if is_per_step(labels):
        return labels_from_sequence(labels, log.name, len(axis))
    if isinstance(labels, str) and channels.named_channels(log, labels):
        return channels.labels_from_channels(log, labels, axis)
    if lexists(labels):
        return labels_from_file(Path(labels), log.name, axis, options)
    if isinstance(labels, PathLike):
        raise InputError(labels, "no such file")
    raise channels.no_such_labels(log, labels)


def labels_from_starts(starts: Ints, symbols: Sequence[str] | None = None) -> Labels:
    """Episodes that begin at these steps, 0 among them; named by their symbols if given."""
    if symbols is None:
        return Labels(starts, ("",) * len(starts))
    edges = pairwise([*starts.tolist(), len(symbols)])
    return Labels(starts, tuple("".join(symbols[first:stop]) for first, stop in edges))


def labels_from_sequence(given: Any, log: str, steps: int) -> Labels:
    """A label for each step, None or NaN where unknown; or the true boundaries."""
    import pandas as pd

    if np.ndim(given) != 1:
        raise SettingsError(
            "labels: give a channel's name, an interval file, a label for each step, "
            "or the true boundaries"
        )
    if are_boundaries(given):
        return labels_from_starts(np.append(0, checked_boundaries(given, "labels", steps)))
    if len(given) != steps:
        raise SettingsError(f"labels: {len(given)} were given for the {steps} steps of {log}")
    codes, names = pd.Series(given).factorize()
    if not len(names):
        raise SettingsError("labels: all are missing")
    return channels.labels_from_codes(codes, [channels.label_name(name) for name in names])


def are_boundaries(given: Any) -> bool:
    """Rising integers make no sense as a label for each step."""
    values = np.asarray(given)
    return not values.size or (values.dtype.kind in "iu" and bool(np.all(values[1:] > values[:-1])))


def checked_boundaries(given: Any, argument: str, steps: int) -> Ints:
    """Sorted steps, without the 0 or the length that other libraries add."""
    values = np.asarray(given)
    if values.ndim != 1 or values.dtype.kind not in "iuf" or np.any(values % 1):
        raise SettingsError(f"{argument}: boundaries must be a list of whole steps")
    if np.any((values < 0) | (values > steps)):
        raise SettingsError(f"{argument}: boundaries must lie within the log's {steps} steps")
    return np.setdiff1d(values.astype(np.int64), [0, steps])
