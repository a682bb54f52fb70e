"""Naming outputs safely, and writing them so that none is ever seen half-written."""

import hashlib
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from episodes._ownership import STORE, put_in_place

_NAME_BYTES = 120
_UNSAFE = re.compile(r"[^\w.-]+")
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


@contextmanager
def atomic(path: Path, *, back_up: bool = True) -> Iterator[Path]:
    """Yield a hidden path to write to, which becomes `path` if the block succeeds.

    With `back_up`, a file at `path` that this tool did not write, or that was edited since, is
    kept under another name.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(8)}.draft{path.suffix}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if back_up and STORE not in path.parts:
            put_in_place(draft, path)
        else:
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def safe_name(name: str) -> str:
    """A short, visible file name for a log or kind, which cannot lead out of its folder.

    A name that is already safe is kept. Any other gains a digest, so that two names never meet.
    """
    cleaned = _UNSAFE.sub("_", name).encode()[:_NAME_BYTES].decode(errors="ignore").strip(".-")
    if _WINDOWS_DEVICE.match(cleaned):
        cleaned = f"_{cleaned}"
    if name and cleaned == name:
        return name
    digest = hashlib.sha256(name.encode(errors="surrogatepass")).hexdigest()[:10]
    return f"{cleaned or '_'}-{digest}"


@contextmanager
def atomic_text(path: Path) -> Iterator[TextIO]:
    """As `atomic`, for UTF-8 text with the same bytes on every system."""
    with (
        atomic(path) as draft,
        draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        yield file


def in_natural_order(paths: Iterable[Path]) -> list[Path]:
    """By name, with `part_9` before `part_10`."""
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), str(path)))
