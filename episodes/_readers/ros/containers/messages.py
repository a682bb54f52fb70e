"""What every container yields."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path

import numpy as np

from episodes._arrays import Array, Ints, Times
from episodes._readers.ros.containers.payloads import Payloads

BLOCK_BYTES = 2**20
BLOCK_MESSAGES = 8192
"""The size of a block, where the file has no chunks to go by."""


@dataclass(frozen=True, eq=False)
class Connection:
    """A topic as one file declares it. Encodings are spelled as MCAP spells them."""

    topic: str
    type: str
    encoding: str
    schema_encoding: str = ""
    schema: bytes = b""
    details: Mapping[str, str] = field(default_factory=dict)
    """What only a copy of the messages needs, such as checksums and quality of service."""

    @property
    def name(self) -> str:
        """ROS 1 records `tf` or `/tf`, as it was typed."""
        return "/" + self.topic.lstrip("/")


Message = tuple[Connection, int, bytes, tuple[int, int] | None]
"""Connection, receive time, payload and, from MCAP, the sequence number and publish time."""

UNDECLARED = Connection("(undeclared)", "", "")
"""Stands for a connection whose declaration was lost."""


@dataclass(frozen=True, eq=False)
class Block:
    """Messages that are stored together. Arrays spare them a step of Python each."""

    connections: list[Connection]
    owners: Ints
    """For each message, an index into `connections`."""
    times: Times
    payloads: Payloads
    sent: Array | None = None
    """From MCAP, records of the sequence number and publish time."""

    def messages(self) -> Iterator[Message]:
        connections = map(self.connections.__getitem__, self.owners.tolist())
        sent = repeat(None) if self.sent is None else self.sent.tolist()
        return zip(connections, self.times.tolist(), self.payloads, sent, strict=False)


def blocks_of(messages: Iterable[Message]) -> Iterator[Block]:
    waiting, size = [], 0
    for message in messages:
        waiting.append(message)
        size += len(message[2])
        if size > BLOCK_BYTES or len(waiting) == BLOCK_MESSAGES:
            yield _block(waiting)
            waiting, size = [], 0
    if waiting:
        yield _block(waiting)


def _block(messages: list[Message]) -> Block:
    numbers: dict[Connection, int] = {}
    owners = np.array([numbers.setdefault(message[0], len(numbers)) for message in messages])
    _, times, payloads, _ = zip(*messages, strict=True)
    sent = np.array([each[3] or (0, each[1]) for each in messages], "u4,i8")
    return Block(list(numbers), owners, np.array(times, np.int64), Payloads.of(payloads), sent)


def owners_of(numbers: Ints, declared: Mapping[int, Connection]) -> tuple[list[Connection], Ints]:
    """The connections that these numbers stand for, and an index into them for each."""
    distinct, owners = np.unique(numbers, return_inverse=True)
    return [declared.get(number, UNDECLARED) for number in distinct.tolist()], owners


class DamageError(Exception):
    """A file cannot be read beyond this point."""


@dataclass
class Survey:
    """What is asked of a container, and what it finds besides the messages."""

    wanted: Callable[[Connection], bool] = lambda _: True
    """A container may leave the payloads of other connections empty."""
    connections: list[Connection] = field(default_factory=list)
    declared: int | None = None
    """How many messages the log says it holds."""
    storage: str = ""
    profile: str = ""
    damage: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def declare(self, count: int) -> None:
        self.declared = (self.declared or 0) + count


def text_of(raw: bytes) -> str:
    return raw.decode(errors="replace")


def place(path: Path, offset: int) -> str:
    size = path.stat().st_size
    return f"byte {min(offset, size):,} of {size:,}"
