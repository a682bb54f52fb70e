"""A log as readers hand it on: named channels, each with its own times."""

import difflib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from episodes._arrays import SECOND, Array, Times
from episodes._log_frames import as_codes, as_nanoseconds, as_series, held_at
from episodes._meaning import Meaning

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Channel:
    """One scalar signal.

    `times` are non-decreasing nanoseconds; channels sampled together share one array. `values`
    are booleans, integers or floats, with NaN for a missing one. A channel of strings has
    `categories`, and its values are indices into them, with -1 for a missing one. `meaning` is
    what the log's format defines about it, such as its unit.

    Times that are given as float seconds, dates or durations become nanoseconds, and values that
    are given as strings become `categories`.
    """

    name: str
    times: Times
    values: Array
    categories: tuple[str, ...] | None = None
    topic: str = ""
    meaning: Meaning | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.times, np.ndarray) or self.times.dtype != np.int64:
            object.__setattr__(self, "times", as_nanoseconds(self.times))
        if not isinstance(self.values, np.ndarray):
            object.__setattr__(self, "values", np.asarray(self.values))
        if self.values.dtype.kind in "OUT" and self.categories is None:
            for name, value in zip(("values", "categories"), as_codes(self.values), strict=True):
                object.__setattr__(self, name, value)

    def to_series(self) -> "pd.Series":
        """A copy of the values, by their `time` in seconds. Strings are categorical."""
        return as_series(self.name, self.times, self.values, self.categories)

    def __repr__(self) -> str:
        held = self.values.dtype if self.categories is None else "strings"
        return f"<Channel {self.name!r}: {len(self.values):,} values, {held}>"


@dataclass(frozen=True)
class Skipped:
    """A topic, channel or file that was left out, and why."""

    name: str
    reason: str


@dataclass(frozen=True)
class Topic:
    """A run of records of one type: a ROS topic, a ULog message, one table of several."""

    name: str
    type: str
    records: int


@dataclass(frozen=True, eq=False)
class Log:
    """One recording.

    `records` counts its messages or rows, decodable or not. `clock` says where the times come
    from; where it is None the log has no clock, and record i stands at i seconds. `notes` tell of
    damage and repairs. A text has `text` and no channels.

    `log["speed"]` is the channel of that name, and a loop over a log gives the names.
    """

    name: str
    channels: tuple[Channel, ...]
    records: int
    format: str = ""
    clock: str | None = None
    topics: tuple[Topic, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()
    text: str | None = None

    def to_frame(self, rate: float | None = None) -> "pd.DataFrame":
        """A column for each channel, by `time` in seconds on the log's clock.

        There is a row for each time at which any channel has a value, or `rate` rows a second.
        Between its own times a channel holds its last value, and before its first it is missing.
        """
        import pandas as pd

        if rate is not None and not 0 < rate <= SECOND:
            raise ValueError(f"rate: {rate!r} is not a number of rows per second, above zero")
        clocks = list({id(each.times): each.times for each in self.channels}.values())
        if rate is None and all(np.array_equal(times, clocks[0]) for times in clocks[1:]):
            channels = list(self.channels)
        else:
            times = np.unique(np.concatenate([np.empty(0, np.int64), *clocks]))
            if rate is not None and len(times):
                count = int((times[-1] - times[0]) * rate / SECOND) + 1
                times = times[0] + np.rint(np.arange(count) * (SECOND / rate)).astype(np.int64)
            channels = [
                replace(
                    c, times=times, values=held_at(times, c.times, c.values, bool(c.categories))
                )
                for c in self.channels
            ]
        index = channels[0].to_series().index if channels else None
        return pd.DataFrame({each.name: each.to_series().array for each in channels}, index)

    def __getitem__(self, name: str) -> Channel:
        for channel in self.channels:
            if channel.name == name:
                return channel
        close = difflib.get_close_matches(str(name), list(self), n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise KeyError(f"{self.name} has no channel {name!r}{hint}")

    def __iter__(self) -> Iterator[str]:
        return (channel.name for channel in self.channels)

    def __repr__(self) -> str:
        if self.text is not None:
            return f"<Log {self.name!r}: a text of {len(self.text):,} characters>"
        return f"<Log {self.name!r}: {self.records:,} records, {len(self.channels):,} channels>"
