"""Reading plain-text files, which may be gzipped."""

import gzip
import zlib
from pathlib import Path

from episodes._decoding import decode_noting, marked_encoding
from episodes._errors import InputError
from episodes._readers.limits import MAX_BLOCK_BYTES, MAX_COMPRESSION_RATIO

_GZIP = b"\x1f\x8b"
_PIECE = 2**16
_RATIO_APPLIES_FROM = 2**28


def is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP)) == _GZIP


def inner_name(path: Path) -> Path:
    """The path without a `.gz` ending."""
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def read_head(path: Path, size: int) -> bytes:
    """The first `size` bytes of the content, or as many as there are."""
    if is_gzipped(path):
        return _unpack(path, size)[0][:size]
    with path.open("rb") as file:
        return file.read(size)


def read_content(path: Path, most: int = MAX_BLOCK_BYTES) -> tuple[bytes, list[str]]:
    """All the content, with a note if it could be unpacked only in part."""
    packed = path.stat().st_size
    if is_gzipped(path):
        most = min(most, max(_RATIO_APPLIES_FROM, MAX_COMPRESSION_RATIO * packed))
        content, notes = _unpack(path, most + 1)
        if len(content) <= most:
            return content, notes
    elif packed <= most:
        return path.read_bytes(), []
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


def _unpack(path: Path, enough: int) -> tuple[bytes, list[str]]:
    pieces: list[bytes] = []
    size = 0
    try:
        with gzip.open(path) as file:
            while size < enough and (piece := file.read1(_PIECE)):
                pieces.append(piece)
                size += len(piece)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        if not size:
            raise InputError(path, f"is a damaged gzip file: {error}") from None
        return b"".join(pieces), [f"gzip data damaged or cut off; {size:,} bytes were saved"]
    return b"".join(pieces), []
