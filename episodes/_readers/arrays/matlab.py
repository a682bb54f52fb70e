"""MAT-files up to version 7, which SciPy reads. Each variable is read alone, to outlive damage."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat, matlab

from episodes._errors import InputError
from episodes._log import Log
from episodes._readers.arrays import matlab_elements as elements
from episodes._readers.arrays.assembly import to_log
from episodes._readers.arrays.variables import DAMAGED, Variable, of_recording, recordings
from episodes._readers.arrays.workspace import Node, flatten, loaded, opaque, unread
from episodes._readers.limits import MAX_NESTING
from episodes._readers.options import ReadOptions
from episodes._readers.source import Part, Source

_HEADER = 128


def parts(path: Path, options: ReadOptions) -> list[Part]:
    return recordings(flatten(_workspace(path)), options)


def read(source: Source, options: ReadOptions) -> Log:
    with variables_in(source) as variables:
        return to_log(source, options, variables, rows_first=False)


@contextmanager
def variables_in(source: Source) -> Iterator[list[Variable]]:
    yield of_recording(flatten(_workspace(source.path)), source.part)


def _workspace(path: Path) -> dict[str, Node]:
    """A file of many trials is parsed again only when it has changed."""
    status = path.stat()
    return _parsed(path, (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=1)
def _parsed(path: Path, stamp: object) -> dict[str, Node]:
    content = path.read_bytes()
    if content[_HEADER - 2 : _HEADER] in (b"IM", b"MI"):
        workspace = dict(_variables(content))
    else:  # Version 4.
        workspace = {name: _node(value) for name, value in (_load(content) or {}).items()}
    if not workspace:
        raise InputError(path, "holds no variable that can be read")
    return workspace


def _variables(content: bytes) -> Iterator[tuple[str, Node]]:
    header, at = content[:_HEADER], _HEADER
    order: elements.Order = "little" if header.endswith(b"IM") else "big"
    while at < len(content):
        kind, size = elements.tag(content[at : at + elements.TAG], order)
        stop = at + elements.TAG + size
        if kind not in (elements.MATRIX, elements.COMPRESSED):
            yield f"everything from byte {at:,}", unread(DAMAGED)
            return
        matrix, is_whole = elements.unpacked(content[at:stop], order), stop <= len(content)
        values = _matrix(header, matrix, order) if is_whole else _begun(header, matrix, order)
        for name, value in (values or {}).items():
            is_unnamed = name == "None" and isinstance(value, matlab.MatlabOpaque)
            yield value[0][0].decode() if is_unnamed else name, _node(value)
        if values is None or not is_whole:
            name = f"{next(iter(values))} (its end)" if values else f"the variable at byte {at:,}"
            yield name, unread(DAMAGED)
        at = stop


def _matrix(header: bytes, matrix: bytes, order: elements.Order) -> dict[str, Any] | None:
    return _load(header + matrix) if elements.is_sound(matrix, order) else None


def _load(content: bytes) -> dict[str, Any] | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            values = loadmat(io.BytesIO(content))
    except MemoryError:
        raise
    except Exception:  # At damage SciPy raises errors of a dozen types.
        return None
    return {name: value for name, value in values.items() if not name.startswith("__")}


def _begun(header: bytes, matrix: bytes, order: elements.Order) -> dict[str, Any] | None:
    """What there is of a matrix that is cut off: the values that do not depend on its filling."""
    size = elements.TAG + elements.tag(matrix, order)[1]
    if size > elements.largest_unpacked(matrix):
        return None
    low, high = (
        _matrix(header, matrix.ljust(size, fill), order) or {} for fill in (b"\0", b"\xff")
    )
    for name in low.keys() & high.keys():
        if isinstance(low[name], np.ndarray) and low[name].dtype.kind in "biuf":
            return {name: np.where(low[name] == high[name], low[name], np.nan)}
    return None


def _node(value: Any, depth: int = 0) -> Node:
    if depth > MAX_NESTING:
        return unread(f"nested more than {MAX_NESTING} deep")
    if isinstance(value, matlab.MatlabOpaque):
        texts = [text.decode() if isinstance(text, bytes) else text for text in value[0].tolist()]
        return opaque([text for text in texts if isinstance(text, str)][-1])
    if isinstance(value, matlab.MatlabFunction):
        return unread("a function")
    if value is None:
        return Variable("")
    if not isinstance(value, np.ndarray):
        return unread("a sparse matrix")
    if value.dtype.names:
        structs = value.ravel(order="F")
        return [{f: _node(each[f], depth + 1) for f in value.dtype.names} for each in structs]
    if value.dtype.kind == "O":
        return [_node(each, depth + 1) for each in value.ravel(order="F")]
    return loaded(np.char.rstrip(value).astype(object) if value.dtype.kind == "U" else value)
