"""Telling a file's format from its content."""

import re
from dataclasses import dataclass
from pathlib import Path

from episodes._errors import InputError
from episodes._readers.delimited.layout import Layout, read_sample, sniff_layout
from episodes._readers.options import ReadOptions
from episodes._readers.unpacking import inner_name, is_binary, is_gzipped, read_head

_MAGIC = {b"PAR1": "parquet", b"ULog\x01\x12\x35": "ulog"}
_BINARY_SUFFIXES = {
    ".bag": "a ROS bag",
    ".active": "a ROS bag",
    ".db3": "a ROS 2 bag",
    ".mcap": "an MCAP file",
    ".parquet": "a Parquet file",
    ".pq": "a Parquet file",
    ".ulg": "a ULog file",
}
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab"}
_SHEET_SUFFIXES = {".xlsx", ".xls", ".ods"}
_STRUCTURED = {
    "HTML or XML": re.compile(r"\s*<(\?xml|!doctype|html|svg|robot|launch)\b", re.IGNORECASE),
    "JSON": re.compile(r'\s*(\[\s*)?\{\s*"'),
}
_JSON_LINES = re.compile(r'\s*\{\s*".*\}\s*\n\s*\{')
_LFS_POINTER = b"version https://git-lfs"


@dataclass(frozen=True)
class Content:
    format: str
    layout: Layout | None = None


def claims_to_be_log(path: Path) -> bool:
    """Whether the name alone says so, which makes it a failure if the content is something else."""
    suffix = inner_name(path).suffix.lower()
    return suffix in _BINARY_SUFFIXES or suffix in _TABLE_SUFFIXES


def recognise(path: Path, options: ReadOptions) -> Content:
    """What a file that is no bag holds. Raises `InputError`, saying why, if it is no log."""
    head = read_head(path, 8192)
    suffix = inner_name(path).suffix.lower()
    if not head.strip():
        raise InputError(path, "is empty")
    if head.startswith(_LFS_POINTER):
        raise InputError(path, "is a Git LFS pointer, not the log itself; run git lfs pull")
    if is_binary(head) or head.startswith(tuple(_MAGIC)):
        for magic, name in _MAGIC.items():
            if head.startswith(magic) and not is_gzipped(path):
                return Content(name)
        if not (options.encoding or "").lower().startswith("utf"):
            raise InputError(path, _why_not_a_log(path, suffix))
    if suffix in _BINARY_SUFFIXES and not options.format:
        raise InputError(path, _why_not_a_log(path, suffix))
    return Content("text") if options.format == "text" else _plain_content(path, suffix, options)


def _plain_content(path: Path, suffix: str, options: ReadOptions) -> Content:
    sample, _ = read_sample(path, options)
    if _JSON_LINES.match(sample):
        return Content("jsonl")
    for language, opening in _STRUCTURED.items():
        if opening.match(sample):
            raise InputError(path, f"is {language}, not a log; --format text reads it as prose")
    layout = sniff_layout(sample, options)
    if options.format == "table" or options.delimiter:
        return Content("csv", layout)
    if suffix not in _TABLE_SUFFIXES:
        return Content("csv", layout) if layout.holds_measurements else Content("text")
    if layout.is_prose:
        raise InputError(path, "has no columns; name the --delimiter, or use --format text")
    return Content("csv", layout)


def _why_not_a_log(path: Path, suffix: str) -> str:
    if suffix in _SHEET_SUFFIXES:
        return "is a spreadsheet; save it as CSV"
    if suffix in _BINARY_SUFFIXES and is_gzipped(path):
        return "is gzipped; unpack it first"
    if suffix in _BINARY_SUFFIXES:
        return f"is named like {_BINARY_SUFFIXES[suffix]} but does not begin like one"
    return "is not a log: its content is binary and in no known format"
