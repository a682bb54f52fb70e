"""A log as readers hand it on: named channels, each with its own times."""

from dataclasses import dataclass

from episodes._arrays import Array, Times
from episodes._meaning import Meaning


@dataclass(frozen=True, eq=False)
class Channel:
    """One scalar signal.

    `times` are non-decreasing nanoseconds; channels sampled together share one array. `values`
    are booleans, integers or floats, with NaN for a missing one. A channel of strings has
    `categories`, and its values are indices into them, with -1 for a missing one. `meaning` is
    what the log's format defines about it, such as its unit.
    """

    name: str
    times: Times
    values: Array
    categories: tuple[str, ...] | None = None
    topic: str = ""
    meaning: Meaning | None = None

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

    def __repr__(self) -> str:
        if self.text is not None:
            return f"<Log {self.name!r}: a text of {len(self.text):,} characters>"
        return f"<Log {self.name!r}: {self.records:,} records, {len(self.channels):,} channels>"
