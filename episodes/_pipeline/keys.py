"""Short keys that change whenever what they stand for does."""

import hashlib
import os
import secrets
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np

from episodes._timeline.timeline import Timeline

_BLOCK = 1 << 16
_BLOCKS = 64
_PACKAGE = Path(__file__).parents[1]
_READING_LIBRARIES = ("rosbags", "pyulog", "pymavlink")


def digest(*parts: object) -> str:
    """A key for values whose `repr` tells all about them."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def unrepeatable() -> str:
    """A key for something that cannot be recognised again, such as a user's function."""
    return secrets.token_hex(16)


def stamp(paths: Iterable[Path]) -> str:
    """A key for these files, and for all files in these folders, as they are now."""
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
    return digest([_file_stamp(file) for file in sorted(files) if file.is_file()])


def _file_stamp(path: Path) -> tuple[object, ...]:
    # The change time catches edits that restore the size and the modification time. The content
    # catches edits within one tick of the file system's clock; of a big file, a spread of it.
    status = path.stat()
    content = hashlib.sha256()
    with path.open("rb") as file:
        for offset in range(0, status.st_size, max(_BLOCK, status.st_size // _BLOCKS)):
            file.seek(offset)
            content.update(file.read(_BLOCK))
    return str(path), status.st_size, status.st_mtime_ns, status.st_ctime_ns, content.hexdigest()


@cache
def code_stamp() -> str:
    """A key for all that results depend on besides their inputs.

    That is every file of this package, message layouts and weights too, and the versions of the
    libraries that supply layouts of their own.
    """
    content = hashlib.sha256(ascii([_version(name) for name in _READING_LIBRARIES]).encode())
    for folder, subfolders, names in os.walk(_PACKAGE):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__"})
        for name in sorted(names):
            content.update(Path(folder, name).read_bytes())
    return content.hexdigest()[:32]


def _version(library: str) -> str | None:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return None


def fingerprint(timeline: Timeline, channels: Iterable[str]) -> str:
    """A key for what these channels hold, whatever the log is called and wherever it lies."""
    wanted = set(channels)
    content = hashlib.sha256()
    for channel in sorted(timeline.channels, key=lambda channel: channel.name):
        if channel.name in wanted:
            content.update(np.ascontiguousarray(channel.values, dtype="<f8").data)
    return content.hexdigest()[:32]
