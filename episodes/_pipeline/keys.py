"""Short keys that change whenever what they stand for does."""

import hashlib
import os
import secrets
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np

from episodes._checksums import file_stamp
from episodes._timeline.timeline import Timeline

_PACKAGE = Path(__file__).parents[1]
_READING_LIBRARIES = ("rosbags", "pyulog", "pymavlink", "python-calamine")


def digest(*parts: object) -> str:
    """A key for values whose `repr` tells all about them."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def unrepeatable() -> str:
    """A key for something that cannot be recognised again, such as a user's function."""
    return secrets.token_hex(16)


def stamp(paths: Iterable[Path]) -> str:
    """A key for these files, and for all files in these folders, as they are now."""
    files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
    return digest([file_stamp(file) for file in sorted(files) if file.is_file()])


@cache
def code_stamp() -> str:
    """A key for all that results depend on besides their inputs.

    That is every file of this package, message layouts and weights too, and the versions of the
    libraries that supply layouts of their own.
    """
    content = hashlib.sha256(ascii([_version(name) for name in _READING_LIBRARIES]).encode())
    for folder, subfolders, names in os.walk(_PACKAGE):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__", "machine_code"})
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
