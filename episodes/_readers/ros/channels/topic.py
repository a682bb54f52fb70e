"""One topic while its log is read: messages wait here until there are enough for a batch."""

from array import array
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from episodes._readers.options import ReadOptions
from episodes._readers.ros.channels.fields import Fields
from episodes._readers.ros.channels.states import ActiveState
from episodes._readers.ros.containers.messages import Connection
from episodes._readers.ros.decoding.columns import Decoder
from episodes._readers.ros.decoding.decoders import decoder_for
from episodes._readers.ros.definitions.library import Library
from episodes._readers.ros.definitions.schema import UndecodableError
from episodes._readers.selection import wants_channel


@dataclass
class Batch:
    """Waiting messages of one type, and their numbers within the log."""

    connection: Connection
    rows: list[int] = field(default_factory=list)
    payloads: list[bytes] = field(default_factory=list)
    size: int = 0
    """The bytes it takes to hold them."""
    decoder: Decoder | None = None


class TopicReader:
    def __init__(self, connection: Connection, options: ReadOptions, library: Library) -> None:
        name = connection.name
        self.name, self.type, self.library = name, connection.type or connection.encoding, library
        self.numbers = array("q")
        """Where its messages stand among all those of the log."""
        self.fields = Fields(lambda below: wants_channel(f"{name}/{below}", name, options))
        self.passed_over: str | None = None
        self.decoded = 0
        self.failures: Counter[str] = Counter()
        """How many messages could not be decoded, by cause."""
        self._state = ActiveState.of_type(connection.type)
        self._batches: dict[tuple[str, str, bytes], Batch] = {}

    def batch_for(self, connection: Connection) -> Batch:
        """Publishers and files that agree on the type share a batch."""
        layout = (connection.type, connection.encoding, connection.schema)
        return self._batches.setdefault(layout, Batch(connection))

    def waiting_bytes(self) -> int:
        return sum(batch.size for batch in self._batches.values())

    def decode_waiting(self) -> None:
        for batch in self._batches.values():
            if batch.payloads:
                try:
                    self._decode(batch)
                except UndecodableError as error:
                    self.failures[str(error)] += len(batch.payloads)
                batch.rows.clear()
                batch.payloads.clear()
                batch.size = 0

    def _decode(self, batch: Batch) -> None:
        payloads = batch.payloads
        batch.decoder = batch.decoder or decoder_for(batch.connection, self.library, payloads)
        rows, failed = np.array(batch.rows), len(payloads)
        ignored = () if self._state else self.fields.unread
        for indices, columns in batch.decoder(payloads, ignored):
            if self._state:
                self._state.add_to(columns, len(indices))
            self.fields.add(columns, rows[indices])
            self.decoded += len(indices)
            failed -= len(indices)
        if failed:
            self.failures["damaged, or not of the declared type"] += failed
