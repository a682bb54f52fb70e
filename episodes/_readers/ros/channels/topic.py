"""One topic while its log is read: messages wait here until there are enough for a batch."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from episodes._arrays import Ints
from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.fields import Fields
from episodes._readers.ros.channels.series import Series
from episodes._readers.ros.containers.messages import Connection
from episodes._readers.ros.containers.payloads import Payloads
from episodes._readers.ros.decoding.bulk import SLACK_BYTES
from episodes._readers.ros.decoding.columns import Decoder, Scope
from episodes._readers.ros.decoding.decoders import decoder_for
from episodes._readers.ros.definitions.library import Library
from episodes._readers.ros.definitions.schema import UndecodableError
from episodes._readers.ros.followers.follower import Follower
from episodes._readers.ros.followers.table import follower_for
from episodes._readers.selection import array_limit, wants_channel

_BYTES_FOR_A_MESSAGE = 16
_BYTES_FOR_A_PART = 500


@dataclass(eq=False)
class Batch:
    """Waiting messages of one type, and their numbers within the log."""

    connection: Connection
    decoder: Decoder | None = None
    size: int = 0
    """The bytes it takes to hold them."""
    _parts: list[tuple[Ints, Ints, bytes | memoryview]] = field(default_factory=list)

    def add(self, rows: Ints, payloads: Payloads) -> None:
        packed = payloads.packed()
        self._parts.append((rows.copy(), payloads.sizes, packed))
        self.size += len(packed) + _BYTES_FOR_A_MESSAGE * len(rows) + _BYTES_FOR_A_PART

    def take(self) -> tuple[Ints, Payloads]:
        """All the messages, leaving none."""
        rows, own_sizes, packed = zip(*self._parts, strict=True)
        self._parts, self.size = [], 0
        sizes = np.concatenate(own_sizes)
        buffer = b"".join([*packed, bytes(SLACK_BYTES)])
        return np.concatenate(rows), Payloads(buffer, np.cumsum(sizes) - sizes, sizes)


class TopicReader:
    def __init__(
        self,
        connection: Connection,
        options: ReadOptions,
        library: Library,
        up_to_date: Callable[[str], Follower | None],
    ) -> None:
        name = connection.name
        self.name, self.type, self.library = name, connection.type or connection.encoding, library
        self.numbers: Ints = np.empty(0, np.int64)
        """Where its messages stand among all those of the log, once all have been read."""
        self.options = options
        self.fields = Fields(self._may_want)
        self.passed_over: str | None = None
        self.decoded = 0
        self.failures: Counter[str] = Counter()
        """How many messages could not be decoded, by cause."""
        self.follower = follower_for(name, connection.type, up_to_date)
        self._batches: dict[tuple[str, str, bytes], Batch] = {}

    def wants(self, below: str) -> bool:
        return wants_channel(f"{self.name}/{below}", self.name, self.options)

    def _may_want(self, below: str) -> bool:
        """A channel may yet be split by sender, and a pattern may name one of those parts."""
        patterns = (*self.options.include, *self.options.keep)
        return self.wants(below) or any(f"{below}[" in pattern for pattern in patterns)

    def finish(self) -> dict[str, Series]:
        return self.fields.finish() | (self.follower.finish() if self.follower else {})

    def batch_for(self, connection: Connection) -> Batch:
        """Publishers and files that agree on the type share a batch."""
        layout = (connection.type, connection.encoding, connection.schema)
        return self._batches.setdefault(layout, Batch(connection))

    def waiting_bytes(self) -> int:
        return sum(batch.size for batch in self._batches.values())

    def decode_waiting(self) -> None:
        for batch in self._batches.values():
            if batch.size:
                rows, payloads = batch.take()
                try:
                    self._decode(batch, rows, payloads)
                except UndecodableError as error:
                    self.failures[str(error)] += len(rows)

    def _decode(self, batch: Batch, rows: Ints, payloads: Payloads) -> None:
        batch.decoder = batch.decoder or decoder_for(batch.connection, self.library)
        failed = len(rows)
        longest = array_limit(self.name, self.options.include)
        scope = self.follower.scope if self.follower else Scope(self.fields.unread, longest=longest)
        for indices, columns in batch.decoder(payloads, scope):
            if self.follower:
                self.follower.add_to(columns, rows[indices])
            self.fields.add(columns, rows[indices])
            self.decoded += len(indices)
            failed -= len(indices)
        if failed:
            self.failures["damaged, or not of the declared type"] += failed
