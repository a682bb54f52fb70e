"""Telling the containers apart by their first bytes."""

from pathlib import Path

from episodes._readers.ros.containers import db3, mcap
from episodes._readers.ros.containers.compression import ZSTD_MAGIC, unpacked_start

_MAGICS = {"ros1": b"#ROSBAG V", "mcap": mcap.MAGIC, "db3": db3.MAGIC}
_START_BYTES = 16


def storage_of(path: Path) -> str | None:
    """`ros1`, `mcap` or `db3`, with or without zstd around the whole file."""
    start = unpacked_start(path, _START_BYTES) if is_packed(path) else start_of(path, _START_BYTES)
    return next((name for name, magic in _MAGICS.items() if start.startswith(magic)), None)


def is_packed(path: Path) -> bool:
    return start_of(path, len(ZSTD_MAGIC)) == ZSTD_MAGIC


def start_of(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)
