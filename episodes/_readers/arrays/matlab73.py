"""MAT-files of version 7.3: HDF5, with the axes of every array reversed."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from episodes._arrays import Array
from episodes._log import Log
from episodes._readers.arrays.assembly import to_log
from episodes._readers.arrays.hdf5_file import FAULTS, attribute, names_in, opened, readable
from episodes._readers.arrays.variables import DAMAGED, Variable, of_recording, recordings
from episodes._readers.arrays.workspace import Node, flatten, loaded, opaque, unread
from episodes._readers.limits import MAX_NESTING
from episodes._readers.options import ReadOptions
from episodes._readers.source import Part, Source


def parts(path: Path, options: ReadOptions) -> list[Part]:
    with opened(path) as file:
        return recordings(flatten(_fields(file, 0)), options)


def read(source: Source, options: ReadOptions) -> Log:
    with variables_in(source) as variables:
        return to_log(source, options, variables, rows_first=False)


@contextmanager
def variables_in(source: Source) -> Iterator[list[Variable]]:
    with opened(source.path) as file:
        yield of_recording(flatten(_fields(file, 0)), source.part)


def _fields(group: Any, depth: int) -> dict[str, Node]:
    fields: dict[str, Node] = {}
    try:
        for name in names_in(group):
            if not name.startswith("#"):
                fields[name] = _node(group, name, depth + 1)
    except FAULTS:
        fields["(its list of members)"] = unread(DAMAGED)
    return fields


def _node(group: Any, key: Any, depth: int) -> Node:
    if depth > MAX_NESTING:
        return unread(f"nested more than {MAX_NESTING} deep")
    try:
        item = group[key] if isinstance(key, str) else group.file[key]
        kind = attribute(item, "MATLAB_class")
        if "MATLAB_object_decode" in item.attrs:
            return unread("a function") if kind == "function_handle" else opaque(kind)
        if "MATLAB_sparse" in item.attrs:
            return unread("a sparse matrix")
        return _struct(item, depth) if isinstance(item, h5py.Group) else _array(item, kind, depth)
    except FAULTS:
        return unread(DAMAGED)


def _struct(group: Any, depth: int) -> Node:
    """A struct array is stored by field, each as a list of references that has no class."""
    fields = _fields(group, depth)
    lists = {name: node for name, node in fields.items() if isinstance(node, list)}
    if not lists or len(lists) < len(fields) or "MATLAB_class" in group[next(iter(lists))].attrs:
        return fields
    return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _array(dataset: Any, kind: str | None, depth: int) -> Node:
    if attribute(dataset, "MATLAB_empty"):
        return Variable("")
    if h5py.check_ref_dtype(dataset.dtype):
        return [_node(dataset, reference, depth + 1) for reference in dataset[()].ravel()]
    if dataset.dtype.kind not in "biuf":
        return unread("complex numbers")
    if kind == "char":
        rows = np.atleast_2d(dataset[()].T).astype("<u2")
        texts = [row.tobytes().decode("utf-16-le", "replace").rstrip() for row in rows]
        return loaded(np.array(texts, object))
    return Variable("", dataset.shape[::-1], lambda: _values(dataset, kind))


def _values(dataset: Any, kind: str | None) -> Array:
    values = readable(dataset).T
    return values != 0 if kind == "logical" else values
