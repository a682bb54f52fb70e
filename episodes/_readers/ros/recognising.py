"""Whether a file or folder is a bag."""

from pathlib import Path

from episodes._errors import InputError
from episodes._readers.ros.containers import db3
from episodes._readers.ros.containers.folder import METADATA, bag_files, parts_among
from episodes._readers.ros.containers.storage import is_packed, start_of, storage_of
from episodes._readers.source import Source

_FORMATS = {"ros1": "ros1", "db3": "ros2", "mcap": "mcap"}
_SCHEMA_BYTES = 2**16


def recognise(path: Path) -> Source | None:
    """Go by content, not by name, and read no messages."""
    if path.is_dir():
        return _recognise_folder(path)
    storage = storage_of(path) if path.is_file() else None
    if storage is None or (storage == "db3" and not _may_be_bag(path)):
        return None
    journals = db3.journals(path) if storage == "db3" else []
    return Source(path.name, _FORMATS[storage], path, (path, *journals))


def _recognise_folder(folder: Path) -> Source | None:
    files = bag_files(folder)
    if not files:
        return None
    if not parts_among(files):
        raise InputError(folder, f"has the {METADATA} of a ROS 2 bag, but no .db3 or .mcap file")
    return Source(folder.resolve().name, "ros2", folder, tuple(files))


def _may_be_bag(database: Path) -> bool:
    """Other programs keep SQLite files too."""
    if ".db3" in database.suffixes or is_packed(database):
        return True
    start = start_of(database, _SCHEMA_BYTES)
    return b"CREATE TABLE topics" in start and b"CREATE TABLE messages" in start
