"""Unpacking within limits, and keeping what comes before any damage."""

import bz2
import io
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from episodes._errors import InputError
from episodes._readers import limits
from episodes._readers.ros.containers.messages import Connection, DamageError

ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"

_STEP = 2**22


def unpack(data: bytes, compression: str, size: int | None = None) -> bytes:
    """The contents of a chunk or message; fewer than `size` bytes if it is cut off or damaged."""
    if compression in ("", "none"):
        return data
    if compression not in ("bz2", "lz4", "zstd"):
        raise DamageError(f"uses the unknown compression {compression!r:.30}")
    most = _allowance(len(data), limits.MAX_BLOCK_BYTES)
    if (size or 0) > most:
        raise DamageError(f"has a chunk that unpacks to more than {most:,} bytes")
    pieces, total = [], 0
    for piece in _pieces(io.BytesIO(data), compression):
        pieces.append(piece)
        total += len(piece)
        if total > (size or most):
            return b""
    return b"".join(pieces)


def unpacked_message(connection: Connection, payload: bytes) -> bytes:
    """ROS 2 can compress each message by itself. CDR never begins as zstd does."""
    is_packed = connection.encoding == "cdr" and payload.startswith(ZSTD_MAGIC)
    return unpack(payload, "zstd") if is_packed else payload


def unpack_file(source: Path, target: Path) -> None:
    """Undo zstd around a whole file, as far as it goes."""
    most = _allowance(source.stat().st_size, limits.MAX_DECOMPRESSED_BYTES)
    with source.open("rb") as packed, target.open("wb") as unpacked:
        for piece in _pieces(packed, "zstd"):
            unpacked.write(piece)
            if unpacked.tell() > most:
                raise InputError(source, f"unpacks to more than {most:,} bytes; unpack it first")


def unpacked_start(path: Path, size: int) -> bytes:
    with path.open("rb") as packed:
        return next(_pieces(packed, "zstd", size), b"")


def _allowance(packed: int, limit: int) -> int:
    return min(limit, max(limits.RATIO_APPLIES_FROM, limits.MAX_COMPRESSION_RATIO * packed))


def _pieces(packed: IO[bytes], compression: str, step: int = _STEP) -> Iterator[bytes]:
    import lz4.frame
    import zstandard

    reader: Any
    if compression == "zstd":
        reader = zstandard.ZstdDecompressor().stream_reader(packed, read_across_frames=True)
    else:
        reader = bz2.BZ2File(packed) if compression == "bz2" else lz4.frame.LZ4FrameFile(packed)
    with suppress(OSError, EOFError, RuntimeError, zstandard.ZstdError), reader:
        while piece := reader.read1(step):
            yield piece
