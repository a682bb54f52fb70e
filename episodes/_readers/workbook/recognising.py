"""Telling a workbook from the other documents that share its containers."""

import mmap
import re
import zipfile
from pathlib import Path

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_FIRST_MEMBERS = re.compile(
    rb"PK\x03\x04.{26}(xl/|mimetypeapplication/[\w.]+spreadsheet)", re.DOTALL
)


def is_workbook(path: Path, head: bytes) -> bool:
    """`head` is the file's first bytes."""
    if head.startswith(_COMPOUND_FILE):  # Excel 97 to 2003, or a later workbook with a password.
        return path.suffix.lower().startswith(".xl") or _has_stream(path, "Workbook")
    if not head.startswith(_ZIP):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        names = []
    return bool(_FIRST_MEMBERS.search(head)) or any(n.startswith("xl/workbook.") for n in names)


def _has_stream(path: Path, name: str) -> bool:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return content.find(f"{name}\0".encode("utf-16-le")) >= 0
