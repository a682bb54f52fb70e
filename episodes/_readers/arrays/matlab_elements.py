"""The tagged elements of a version 5 MAT-file. SciPy trusts their tags, and crashes at bad ones."""

import math
import zlib
from typing import Literal

from episodes._readers.limits import MAX_COMPRESSION_RATIO, MAX_NESTING, RATIO_APPLIES_FROM

TAG = 8
MATRIX, COMPRESSED = 14, 15
Order = Literal["little", "big"]

_VALUE_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_IS_COMPLEX = 0x800


def tag(content: bytes | memoryview, order: Order) -> tuple[int, int]:
    """An element's type, and the size of what follows its tag."""
    return int.from_bytes(content[:4], order), int.from_bytes(content[4:TAG], order)


def unpacked(element: bytes, order: Order) -> bytes:
    """As much as there is of it; nothing if its checksum fails."""
    if tag(element, order)[0] != COMPRESSED:
        return element
    try:
        return zlib.decompressobj().decompress(element[TAG:], largest_unpacked(element))
    except zlib.error:
        return b""


def largest_unpacked(element: bytes) -> int:
    return max(RATIO_APPLIES_FROM, MAX_COMPRESSION_RATIO * len(element))


def is_sound(matrix: bytes, order: Order) -> bool:
    kind, size = tag(matrix, order)
    return (
        kind == MATRIX
        and 0 < size <= len(matrix) - TAG
        and _is_sound(memoryview(matrix)[TAG : TAG + size], order, 0)
    )


def _is_sound(body: memoryview, order: Order, depth: int) -> bool:
    """Whether it has the elements that its class calls for: flags, shape, name, and so on."""
    parts = _parts(body, order)
    if not parts or len(parts) < 3 or depth > 4 * MAX_NESTING:
        return not len(body)
    values = [data for kind, data in parts if kind != MATRIX]
    inner = [data for kind, data in parts[len(values) :] if kind == MATRIX]
    if len(values) < 3 or len(values) + len(inner) < len(parts):
        return False
    flags = int.from_bytes(values[0][:4], order)
    shape = (int.from_bytes(values[1][at : at + 4], order) for at in range(0, len(values[1]), 4))
    kind, size, imaginary = flags & 0xFF, math.prod(shape), bool(flags & _IS_COMPLEX)
    if kind in (_STRUCT, _OBJECT):
        fields = len(values[-1]) // max(int.from_bytes(values[-2][:4], order), 1)
        fits = len(inner) == size * fields and size <= len(body)
    elif kind in (_CELL, _FUNCTION, _OPAQUE):
        fits = len(inner) == (size if kind == _CELL else 1)
    else:
        expected = 4 if kind == _CHAR else (6 if kind == _SPARSE else 4) + imaginary
        fits = not inner and len(values) == expected and (kind == _SPARSE or size <= len(body))
    return fits and all(_is_sound(each, order, depth + 1) for each in inner)


def _parts(body: memoryview, order: Order) -> list[tuple[int, memoryview]] | None:
    """Up to 4 bytes of data lie within their tag. Others are padded to a multiple of 8."""
    parts, at = [], 0
    while at < len(body):
        kind, size = tag(body[at : at + TAG], order)
        is_small = kind > 0xFFFF
        start = at + (4 if is_small else TAG)
        if is_small:
            kind, size = kind & 0xFFFF, kind >> 16
        if start + size > len(body) or (kind not in _VALUE_TYPES and (kind != MATRIX or is_small)):
            return None
        parts.append((kind, body[start : start + size]))
        at = at + TAG if is_small else start + size + -size % TAG
    return parts
