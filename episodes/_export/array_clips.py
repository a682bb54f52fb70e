"""Stretches of an HDF5 or MATLAB file: every array that has the log's steps, cut along them."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from episodes._arrays import Array, Ints
from episodes._errors import InputError
from episodes._export.table_clips import rows_in_order
from episodes._files import atomic
from episodes._readers.arrays.assembly import stamps_by_length
from episodes._readers.arrays.variables import Variable, bears_on
from episodes._readers.options import ReadOptions
from episodes._readers.registry import reader
from episodes._readers.source import Source

_Rows = dict[int, Ints]
"""The steps to keep of an array, by how many it has."""


def write_clips(
    source: Source, options: ReadOptions, clips: Sequence[tuple[int, int, Path]]
) -> list[Path]:
    is_hdf5 = source.format == "hdf5"
    paths = []
    with reader(source.format, source.path).variables_in(source) as variables:
        stamps = stamps_by_length(source, options, variables, rows_first=is_hdf5)
        ordered = {steps: rows_in_order(own) for steps, own in stamps.items()}
        for start, end, stem in clips:
            rows = {
                steps: np.sort(order[slice(*np.searchsorted(times, [start, end]))])
                for steps, (order, times) in ordered.items()
            }
            paths.append(stem.with_name(stem.name + (".hdf5" if is_hdf5 else ".mat")))
            with atomic(paths[-1]) as draft:
                if is_hdf5:
                    _write_hdf5(draft, source, rows)
                else:
                    _write_matlab(draft, variables, rows)
    return paths


def _cut(values: Any, rows: _Rows) -> Array:
    """`values` may be a dataset, of which only the rows wanted are read."""
    shape = values.shape
    if shape and shape[0] not in rows and shape[-1] in rows:
        return np.asarray(values[()])[..., rows[shape[-1]]]
    kept = rows.get(shape[0], rows.get(shape[0] + 1)) if shape else None
    if kept is None:
        return values[()]
    kept = kept[kept < shape[0]]
    first, last = (kept[0], kept[-1]) if len(kept) else (0, -1)
    return values[first : last + 1][kept - first]


def _write_hdf5(path: Path, source: Source, rows: _Rows) -> None:
    """With images and attributes, so that a clip of a demonstration is a demonstration."""
    import h5py

    from episodes._readers.arrays.hdf5_file import FAULTS, opened

    def copy(group: Any, into: Any) -> None:
        into.attrs.update(group.attrs)
        for count in {"num_samples", "total"} & set(into.attrs) if source.part else ():
            into.attrs[count] = len(next(iter(rows.values())))
        for name, item in _members(group, source, h5py.Group):
            if isinstance(item, h5py.Group):
                copy(item, into.create_group(name))
            elif isinstance(item, h5py.Dataset) and item.shape is not None:
                values = _cut(item, rows)
                packing = "gzip" if item.compression and values.size else None
                made = into.create_dataset(name, data=values, dtype=item.dtype, compression=packing)
                made.attrs.update(item.attrs)

    with opened(source.path) as file, h5py.File(path, "w") as clip:
        try:
            copy(file, clip)
        except FAULTS as error:
            raise InputError(source.path, f"cannot be copied into clips: {error}") from None


def _members(group: Any, source: Source, group_type: type) -> Iterator[tuple[str, Any]]:
    for own in group:
        name, item = f"{group.name}/{own}".lstrip("/"), group[own]
        if not source.part or bears_on(
            name, str(source.part), is_group=isinstance(item, group_type)
        ):
            yield own, item


def _write_matlab(path: Path, variables: Sequence[Variable], rows: _Rows) -> None:
    """In version 5. An element such as `signals[2]` becomes the field `signals_2`."""
    from scipy.io import savemat

    workspace: dict[str, Any] = {}
    for variable in variables:
        if not variable.unread:
            *structs, field = re.sub(r"\[(\d+)\]", r"_\1", variable.name).split(".")
            struct = workspace
            for name in structs:
                struct = struct.setdefault(name, {})
            values = _cut(variable.load(), rows)
            struct[field] = values.astype(str) if values.dtype.kind == "O" else values
    with path.open("wb") as file:
        savemat(file, workspace, long_field_names=True, do_compression=True, oned_as="column")
