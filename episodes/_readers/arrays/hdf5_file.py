"""Opening an HDF5 file and loading its datasets, as far as any damage allows."""

import io
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from episodes._arrays import Array
from episodes._errors import InputError

FAULTS = (OSError, KeyError, ValueError, RuntimeError, TypeError, OverflowError)
"""h5py raises any of these at damage."""


class _CutOff(io.FileIO):
    """Claims any length, since the library refuses a file that is shorter than its header says."""

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = 2**60 if whence == io.SEEK_END else super().seek(offset, whence)
        return self._at

    def tell(self) -> int:
        return self._at

    def readinto(self, buffer: Any) -> int:
        count = super().readinto(buffer) or 0
        if count < len(buffer):
            raise OSError("the file is cut off")
        return count


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    with ExitStack() as stack:
        try:
            try:
                file = h5py.File(path, "r", locking=False)
            except FAULTS:
                file = h5py.File(stack.enter_context(_CutOff(path)), "r")
        except FAULTS as error:
            raise InputError(path, f"is a damaged HDF5 file: {error}") from None
        yield stack.enter_context(file)


def names_in(group: Any) -> Iterator[str]:
    """Raises at damage, after the names before it."""
    for name in group:
        yield name.decode(errors="replace") if isinstance(name, bytes) else name


def attribute(item: Any, name: str) -> Any:
    """A single number or str; None if there is none."""
    try:
        values = np.ravel(item.attrs.get(name, ()))
    except FAULTS:
        return None
    value = values.tolist()[0] if len(values) == 1 else None
    return value.decode(errors="replace") if isinstance(value, bytes) else value


def readable(dataset: Any) -> Array:
    """All of a dataset, or what comes before the damage, along its longest axis if possible."""

    def start(axis: int, length: int) -> Array | None:
        try:
            return np.asarray(dataset[(slice(None),) * axis + (slice(length),)])
        except FAULTS:
            return None

    with suppress(*FAULTS):
        return np.asarray(dataset[()])
    for axis in sorted(range(dataset.ndim), key=lambda axis: -dataset.shape[axis]):
        lengths = range(1, dataset.shape[axis] + 1)
        length = bisect_left(lengths, True, key=lambda length: start(axis, length) is None)
        if length and (values := start(axis, length)) is not None:
            return values
    return np.empty(0, dataset.dtype)


def missing_filter(dataset: Any) -> str:
    """Why its compression cannot be undone here, if so."""
    settings = dataset.id.get_create_plist()
    for code, _, _, name in map(settings.get_filter, range(settings.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            method = name.decode(errors="replace").partition(";")[0] or f"filter {code}"
            return f"compressed with {method}, for which HDF5_PLUGIN_PATH needs a plugin"
    return ""
