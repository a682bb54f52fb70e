"""Telling whether a file has changed."""

import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

MAX_WHOLE_BYTES = 2**28
"""A larger file is not read through again only to check it."""
_BLOCK = 2**16
_BLOCKS = 64


def file_stamp(path: Path) -> tuple[object, ...]:
    """Changes with every edit, and also when the file is only touched or moved."""
    # The change time catches edits that restore the size and the modification time. The content
    # catches edits within one tick of the file system's clock; of a big file, a spread of it.
    status = path.stat()
    content = _hashed(path, max(_BLOCK, status.st_size // _BLOCKS))
    return str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns, content


def checksum(path: Path) -> str:
    """Of the content alone; for a very large file, of a spread of it, its size and its date."""
    status = path.stat()
    if status.st_size > MAX_WHOLE_BYTES:
        return f"{_hashed(path, status.st_size // _BLOCKS)}-{status.st_size}-{status.st_mtime_ns}"
    if status.st_size > _BLOCK * _BLOCKS:
        return _whole(path, file_stamp(path))
    return _hashed(path, _BLOCK)


def log_checksum(files: Iterable[Path]) -> str:
    """Of a log's files. SQLite's index and empty journals come and go when a bag is played."""
    kept = (file for file in files if not file.name.endswith("-shm") and _has_content(file))
    return hashlib.sha256(" ".join(map(checksum, kept)).encode()).hexdigest()[:32]


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


@lru_cache(maxsize=256)
def _whole(path: Path, stamp: tuple[object, ...]) -> str:
    """Remembered, since one file may hold hundreds of logs."""
    return _hashed(path, _BLOCK)


def _hashed(path: Path, stride: int) -> str:
    content = hashlib.sha256()
    with path.open("rb") as file:
        for offset in range(0, path.stat().st_size, stride):
            file.seek(offset)
            content.update(file.read(_BLOCK))
    return content.hexdigest()
