"""One writer at a time in an output folder. The system frees the lock when its holder dies."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from episodes._errors import InputError
from episodes._ownership import STORE

LOCK = "lock"
_HELD = (errno.EAGAIN, errno.EACCES)


@contextmanager
def locked(folder: Path, *, shared: bool = False) -> Iterator[None]:
    """Raises InputError at once if the folder is in use. One that is not ours needs no lock.

    Commands that only add files, such as `plot`, take it `shared` and may run side by side.
    """
    if not (folder / STORE).is_dir():
        yield
        return
    descriptor = os.open(folder / STORE / LOCK, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        try:
            _lock(descriptor, shared)
        except OSError as error:  # Any other error means that this file system has no locks.
            if error.errno in _HELD:
                cause = "is in use by another run; wait for it to end, or give another --output"
                raise InputError(folder, cause) from None
        yield
    finally:
        os.close(descriptor)


def _lock(descriptor: int, shared: bool) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        if shared:  # Windows' C library has no shared locks, so only look that the folder is free.
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
