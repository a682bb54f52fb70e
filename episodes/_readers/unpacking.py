"""Reading plain-text files, which may be gzipped."""

import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import Path

from episodes._decoding import decode_noting, marked_encoding
from episodes._errors import InputError
from episodes._readers.limits import MAX_BLOCK_BYTES, MAX_COMPRESSION_RATIO, RATIO_APPLIES_FROM

_GZIP = b"\x1f\x8b"
_PIECE = 2**16


def is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP)) == _GZIP


def inner_name(path: Path) -> Path:
    """The path without a `.gz` ending."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def read_head(path: Path, size: int) -> bytes:
    """The first `size` bytes of the content, or as many as there are."""
    if is_gzipped(path):
        return _joined(_pieces(path, []), size)[:size]
    with path.open("rb") as file:
        return file.read(size)


def read_content(path: Path, most: int = MAX_BLOCK_BYTES) -> tuple[bytes, list[str]]:
    """All the content, with a note if it could be unpacked only in part."""
    if not is_gzipped(path):
        _check_size(path, path.stat().st_size, most)
        return path.read_bytes(), []
    notes: list[str] = []
    pieces = _pieces(path, notes)
    content = _joined(pieces, min(most, RATIO_APPLIES_FROM))
    size = len(content)
    _check_size(path, size, most)
    # A large content is measured before it is kept, so that a refusal costs no memory.
    for piece in pieces:
        content, size = b"", size + len(piece)
        _check_size(path, size, most)
    return content or _joined(_pieces(path, []), size), notes


def _check_size(path: Path, size: int, most: int) -> None:
    if size > most:
        raise InputError(path, f"holds more than the limit of {most // 2**20:,} MiB")


def to_text(content: bytes, path: Path, encoding: str | None) -> tuple[str, list[str]]:
    """Decode, with every line ending in a line feed, and without the NULs a power cut leaves."""
    text, notes = decode_noting(content, path, encoding)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", ""), notes


def is_binary(head: bytes) -> bool:
    if marked_encoding(head):
        return False
    sample = head[:8192].rstrip(b"\0")
    controls = len(sample) - len(sample.translate(None, bytes([*range(8), *range(14, 26)])))
    return not sample or controls > max(1, len(sample) // 50)


def _joined(pieces: Iterator[bytes], enough: int) -> bytes:
    content = io.BytesIO()
    while content.tell() < enough and (piece := next(pieces, b"")):
        content.write(piece)
    return content.getvalue()


def _pieces(path: Path, notes: list[str]) -> Iterator[bytes]:
    """The content up to any damage, which adds a note."""
    size = 0
    try:
        with path.open("rb") as packed, gzip.open(packed) as file:
            while piece := file.read1(_PIECE):
                size += len(piece)
                if size > max(RATIO_APPLIES_FROM, MAX_COMPRESSION_RATIO * packed.tell()):
                    cause = f"unpacks at a ratio above the limit of {MAX_COMPRESSION_RATIO} to 1"
                    raise InputError(path, f"{cause}; if it is a real log, unpack it first")
                yield piece
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        if not size:
            raise InputError(path, f"is a damaged gzip file: {error}") from None
        notes.append(f"gzip data damaged or cut off; {size:,} bytes were saved")
