"""HDF5 files: any datasets that share a number of steps, and each demonstration as a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from episodes._arrays import Array
from episodes._log import Log
from episodes._readers.arrays import demonstrations
from episodes._readers.arrays.assembly import to_log
from episodes._readers.arrays.hdf5_file import (
    FAULTS,
    attribute,
    missing_filter,
    names_in,
    opened,
    readable,
)
from episodes._readers.arrays.variables import (
    DAMAGED,
    Variable,
    bears_on,
    numbered_parts,
    of_recording,
    recordings,
)
from episodes._readers.limits import MAX_NESTING
from episodes._readers.options import ReadOptions
from episodes._readers.source import Part, Source


def parts(path: Path, options: ReadOptions) -> list[Part]:
    with opened(path) as file:
        if keys := demonstrations.robomimic_keys(file):
            return numbered_parts(keys)
        return recordings(list(_walk(file, "", None, set())), options)


def read(source: Source, options: ReadOptions) -> Log:
    with variables_in(source) as variables:
        log = to_log(source, options, variables, rows_first=True)
    return demonstrations.with_meanings(log, {v.name: v.shape for v in variables})


@contextmanager
def variables_in(source: Source) -> Iterator[list[Variable]]:
    key = None if source.part is None else str(source.part)
    with opened(source.path) as file:
        variables = of_recording(list(_walk(file, "", key, set())), key)
        yield variables + demonstrations.robomimic_rate(file)


def _walk(group: Any, folder: str, key: str | None, above: set[Any]) -> Iterator[Variable]:
    """With a `key`, only what bears on that recording. Numeric attributes count as variables."""
    names: list[str] = []
    try:
        names.extend(names_in(group))
    except FAULTS:
        yield Variable(f"{folder}(its list of members)", unread=DAMAGED)
    for own in names:
        name = folder + own
        if key and not bears_on(name, key) and not bears_on(name, key, is_group=True):
            continue
        try:
            if isinstance(group.get(own, getlink=True), h5py.SoftLink):
                continue  # Another name for something in this file.
            item = group[own]
            if isinstance(item, h5py.Dataset):
                yield from _dataset(name, item)
            elif not isinstance(item, h5py.Group) or (
                key and not bears_on(name, key, is_group=True)
            ):
                continue
            elif kind := attribute(item, "pandas_type"):
                yield from _frame(name, item, kind)
            elif item not in {*above, group} and len(above) < MAX_NESTING:
                yield from _walk(item, f"{name}/", key, above | {group})
        except FAULTS:
            yield Variable(name, unread=DAMAGED)
    with suppress(*FAULTS):
        for own in group.attrs:
            if own not in names and isinstance(value := attribute(group, own), int | float):
                yield Variable(f"{folder}{own}", (), partial(np.array, value))


def _dataset(name: str, dataset: Any) -> Iterator[Variable]:
    if dataset.shape is None:
        return
    if unread := missing_filter(dataset):
        yield Variable(name, unread=unread)
        return
    unit = attribute(dataset, "units") or attribute(dataset, "unit")
    load: Callable[[], Array] = partial(readable, dataset)
    if dataset.dtype.names:
        load = cache(load)
    for variable in _members(name, dataset.shape, dataset.dtype, load):
        yield replace(variable, unit=unit) if isinstance(unit, str) else variable


def _members(
    name: str, shape: tuple[int, ...], dtype: Any, load: Callable[[], Array]
) -> Iterator[Variable]:
    """The fields of a compound type are variables of their own."""
    shape, dtype = shape + dtype.shape, dtype.base
    if dtype.names:
        for field in dtype.names:
            yield from _members(
                f"{name}.{field}", shape, dtype[field], partial(_field, load, field)
            )
    elif h5py.check_string_dtype(dtype):
        yield Variable(name, shape, lambda: _mapped(load(), _text))
    elif states := h5py.check_enum_dtype(dtype):
        by_number = {number: state for state, number in states.items()}
        yield Variable(name, shape, lambda: _mapped(load(), lambda n: by_number.get(n, str(n))))
    elif dtype.kind in "biuf":
        yield Variable(name, shape, load)
    else:
        kind = "complex numbers" if dtype.kind == "c" else "raw bytes or ragged arrays"
        yield Variable(name, unread=kind)


def _frame(name: str, group: Any, kind: str) -> Iterator[Variable]:
    """What `DataFrame.to_hdf` writes. Strings, and the names in its table format, are pickled."""
    if kind != "frame" or "axis1" not in group:
        yield Variable(name, unread=f"a pandas {kind}; load it with pandas and save it as Parquet")
        return
    index = group["axis1"]
    if (kind := attribute(index, "kind") or "").startswith(("datetime64", "timedelta64")):
        dtype = kind if "[" in kind else f"{kind}[ns]"
        yield Variable(f"{name}/index", index.shape, partial(_viewed, index, dtype), is_clock=True)
    elif kind == "float":
        yield Variable(f"{name}/index", index.shape, partial(readable, index), is_clock=True)
    for block in range(attribute(group, "nblocks") or 0):
        values = group[f"block{block}_values"]
        load = cache(partial(readable, values))
        for place, column in enumerate(map(_text, group[f"block{block}_items"][()].tolist())):
            stated = attribute(values, "value_type") or ""
            is_flag = values.id.get_type().get_class() == h5py.h5t.BITFIELD
            if values.ndim != 2 or values.dtype.kind not in "biuf":
                yield Variable(f"{name}/{column}", unread="pickled objects, which are not loaded")
            else:
                dtype = stated if "time" in stated else bool if is_flag else values.dtype
                yield Variable(
                    f"{name}/{column}", index.shape, partial(_column, load, place, dtype)
                )


def _viewed(dataset: Any, dtype: str) -> Array:
    return readable(dataset).view(dtype)


def _column(load: Callable[[], Array], place: int, dtype: Any) -> Array:
    rows = load()
    dtype = "datetime64[ns]" if dtype == "datetime64" else dtype
    return rows[:, place].astype(dtype) if rows.size else rows


def _field(load: Callable[[], Array], field: str) -> Array:
    return load()[field]


def _text(value: object) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _mapped(values: Array, function: Callable[[Any], str]) -> Array:
    return np.array([*map(function, values.ravel().tolist())], object).reshape(values.shape)
