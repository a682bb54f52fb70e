"""Decoded logs kept on disk between runs. A cache that fails only costs time."""

import contextlib
import math
import os
from dataclasses import dataclass, replace
from pathlib import Path

from episodes import _readers, _store
from episodes._errors import InputError, SettingsError
from episodes._log import Log
from episodes._ownership import cache_folder
from episodes._pipeline.keys import code_stamp, digest, stamp
from episodes._readers.options import ReadOptions
from episodes._readers.source import Source

_FORMAT = _store.Format("decoded log")  # Keys include the code, so entries need no migration.
_DEFAULT_GIGABYTES = 5.0
_QUICK_FORMATS = ("parquet", "lerobot", "text")
"""Read about as fast as their cached form would be."""

_written_since_pruning: dict[Path, float] = {}


@dataclass(frozen=True)
class Cache:
    folder: Path
    limit: float
    """Bytes. The entries used longest ago go first."""

    @classmethod
    def of_this_user(cls) -> "Cache":
        size = os.environ.get("EPISODES_CACHE_GB") or _DEFAULT_GIGABYTES
        with contextlib.suppress(ValueError):
            if float(size) >= 0:
                return cls(cache_folder() / "decoded-logs", float(size) * 1e9)
        raise SettingsError(f"EPISODES_CACHE_GB: {size!r} is not a number of gigabytes")

    def read(self, source: Source, options: ReadOptions) -> Log:
        if source.format in _QUICK_FORMATS:
            return _readers.read(source, options)
        key = decoding_key(source, options)
        entry = self.folder / f"{key}.log"
        with contextlib.suppress(InputError, OSError):
            log = _store.load(entry, Log, _FORMAT)
            entry.touch()
            return replace(log, name=source.name)
        log = _readers.read(source, options)
        still_recording = decoding_key(source, options) != key
        if not still_recording:
            with contextlib.suppress(OSError):
                self._keep(entry, log)
        return log

    def _keep(self, entry: Path, log: Log) -> None:
        if size_of(log) > self.limit:
            return
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        _store.save(entry, log, _FORMAT)
        # Listing the folder after every write would take time quadratic in the number of logs.
        written = _written_since_pruning.get(self.folder, math.inf) + entry.stat().st_size
        if written > self.limit / 100:
            self._prune()
            written = 0
        _written_since_pruning[self.folder] = written

    def _prune(self) -> None:
        entries = []
        for path in self.folder.glob("*.log"):
            with contextlib.suppress(FileNotFoundError):  # Other workers prune too.
                status = path.stat()
                entries.append((status.st_mtime_ns, status.st_size, path))
        total = sum(size for _, size, _ in entries)
        for _, size, path in sorted(entries):
            if total <= self.limit:
                break
            path.unlink(missing_ok=True)
            total -= size


def decoding_key(source: Source, options: ReadOptions) -> str:
    """Stands for everything that a decoded log depends on."""
    files = stamp([*source.files, *options.definitions])
    return digest(code_stamp(), files, source.format, source.part, options)


def size_of(log: Log) -> int:
    arrays = {id(a): a for channel in log.channels for a in (channel.times, channel.values)}
    return sum(array.nbytes for array in arrays.values())
