"""What every container yields."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path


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
