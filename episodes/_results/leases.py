"""Leases, which keep a result's files in its folder for as long as some process reads them.

Each saved run has a manifest of its files. A reader holds the manifest open, with a shared lock,
and a later run deletes only what no held manifest lists. The system releases the lock when the
reader dies, and the reader writes nothing.
"""

import contextlib
import hashlib
import os
import sys
import weakref
from collections.abc import Sequence
from pathlib import Path

from episodes._files import atomic_text

if sys.platform != "win32":  # Windows needs no lock: it refuses to delete an open file.
    import fcntl


class Lease:
    """Held until it is garbage. A copy, as in another process, takes a lease of its own."""

    def __init__(self, manifest: Path) -> None:
        self._manifest = manifest
        with contextlib.suppress(OSError):  # No manifest in version 1; no locks on some shares.
            descriptor = os.open(manifest, os.O_RDONLY)
            weakref.finalize(self, os.close, descriptor)
            if sys.platform != "win32":
                fcntl.flock(descriptor, fcntl.LOCK_SH)

    def __reduce__(self) -> tuple[type["Lease"], tuple[Path]]:
        return Lease, (self._manifest,)


def manifest_path(manifests: Path, keys: Sequence[str]) -> Path:
    return manifests / f"{hashlib.sha256(' '.join(keys).encode()).hexdigest()[:32]}.keys"


def write_manifest(manifests: Path, keys: Sequence[str]) -> Path:
    path = manifest_path(manifests, keys)
    if not path.exists():  # Replacing it would void the leases on it.
        with atomic_text(path) as file:
            file.write("\n".join(keys))
    return path


def leased_keys(manifests: Path) -> set[str]:
    """The keys in the manifests that are held. The other manifests are deleted."""
    keys: set[str] = set()
    for path in manifests.glob("*.keys"):
        try:
            if sys.platform != "win32":
                _check_unlocked(path)
            path.unlink()
        except (BlockingIOError, PermissionError):
            keys.update(path.read_text("utf-8").splitlines())
    return keys


def _check_unlocked(path: Path) -> None:
    with path.open("r+b") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise
        except OSError:  # This file system has no locks, so there are no leases either.
            return
