"""From an input to its timeline and labels."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from episodes import _readers
from episodes._errors import InputError
from episodes._evaluation.copies import copies_of
from episodes._evaluation.labels import Labels, MissingLabelsError
from episodes._evaluation.sources import (
    is_per_step,
    label_channels,
    labels_from_starts,
    read_labels,
)
from episodes._log import Log
from episodes._pipeline.cache import Cache, decoding_key
from episodes._pipeline.keys import digest, unrepeatable
from episodes._pipeline.ranges import steps_between
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source
from episodes._readers.unmatched import noting_unmatched
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from episodes._timeline.text import word_starts
from episodes._timeline.timeline import Timeline

Input = Source | Log
"""A log on disk, or one that is already in memory."""


@dataclass(frozen=True, eq=False)
class Loaded:
    timeline: Timeline
    labels: Labels | None
    withheld: tuple[str, ...]
    """The channels that hold the labels."""
    unlabelled: str = ""
    """Why there are no labels, where some were asked for."""
    origin: int | None = None
    """When the whole log began, if this is only a range of it."""

    def between(self, start: float | None, end: float | None) -> "Loaded":
        """Labels were placed on the whole log, from whose start their times may count."""
        if start is None and end is None:
            return self
        axis = self.timeline.axis
        first, stop = steps_between(self.timeline.name, axis, start, end)
        labels = self.labels and self.labels.excerpt(first, stop)
        unlabelled = self.unlabelled
        if labels and not labels.known.any():
            labels, unlabelled = None, "has no labels between --start and --end"
        timeline = self.timeline.excerpt(first, stop)
        return Loaded(timeline, labels, self.withheld, unlabelled, int(axis.times[0]))


@dataclass(eq=False)
class Loader:
    reading: ReadOptions
    timeline: TimelineOptions
    labels: Any = None
    """A channel's name, an interval file, or a label for each step."""
    labels_key: str = ""
    """Stands for the content of the label files."""
    withhold: tuple[str, ...] = ()
    """Channels that held a model's labels when it was fitted."""
    cache: bool = False
    room: float = 0
    """Values that may yet be held in memory, to save a small run from reading its logs again."""
    between: tuple[float | None, float | None] = (None, None)
    """`--start` and `--end`."""
    _held: dict[str, Loaded] = field(default_factory=dict)

    def load(self, item: Input) -> Loaded:
        if item.name in self._held:
            return self._held[item.name]
        loaded = self._build(self.read(item)).between(*self.between)
        size = len(loaded.timeline.axis) * (len(loaded.timeline.channels) + 1)
        if size <= self.room:
            self.room -= size
            self._held[item.name] = loaded
        return loaded

    def key(self, item: Input) -> str:
        """Stands for everything that `load` depends on."""
        if isinstance(item, Log) or not isinstance(self.labels, str | None):
            return unrepeatable()
        try:
            decoding = decoding_key(item, self.reading)
        except OSError as error:
            raise _unreadable(item, error) from None
        return digest(
            item.name, decoding, self.timeline, self.withhold, self.labels_key, self.between
        )

    def read(self, item: Input) -> Log:
        if isinstance(item, Log):
            return noting_unmatched(item, self.reading)
        read = Cache.of_this_user().read if self.cache else _readers.read
        try:
            return noting_unmatched(read(item, self.reading), self.reading)
        except OSError as error:
            raise _unreadable(item, error) from None

    def _build(self, log: Log) -> Loaded:
        withheld = label_channels(log, self.labels) if isinstance(self.labels, str) else []
        timeline = build_timeline(log, self.timeline, withhold={*withheld, *self.withhold})
        # A log's only channel stays: labels that repeat a symbol sequence are meant to.
        if is_per_step(self.labels) and len(timeline.channels) > 1:
            withheld = copies_of(self.labels, timeline.channels)
            kept = tuple(channel for channel in timeline.channels if channel.name not in withheld)
            if not kept:
                raise InputError(log.name, "has no channels besides the labels")
            timeline = replace(timeline, channels=kept)
        try:
            return Loaded(timeline, self._labels(log, timeline), tuple(withheld))
        except MissingLabelsError as error:
            return Loaded(timeline, None, tuple(withheld), unlabelled=error.cause)

    def _labels(self, log: Log, timeline: Timeline) -> Labels | None:
        if self.labels is not None:
            return read_labels(self.labels, log, timeline.axis, self.reading)
        if log.text is None or self.timeline.tokens:
            return None
        starts = word_starts(log.text, self.timeline)
        return labels_from_starts(starts, text_of(timeline)) if len(starts) > 1 else None


def text_of(timeline: Timeline) -> tuple[str, ...] | None:
    """A text's letter or token at each step; None for other logs."""
    if timeline.lines is None:
        return None
    (channel,) = timeline.channels
    return tuple(np.array(channel.categories, dtype=object)[channel.values])


def _unreadable(item: Source, error: OSError) -> InputError:
    """Reading faults cost one log. Any other OSError is a fault in writing, and ends the run."""
    return InputError(error.filename or item.name, error.strerror or str(error))
