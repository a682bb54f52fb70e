"""Telling a file's format from its content."""

import re
from dataclasses import dataclass
from pathlib import Path

from episodes._errors import InputError
from episodes._readers.delimited.layout import Layout, read_sample, sniff_layout
from episodes._readers.json_shapes import holds_records, is_json_array
from episodes._readers.options import ReadOptions
from episodes._readers.registry import FORMATS
from episodes._readers.unpacking import inner_name, is_binary, is_gzipped, read_head
from episodes._readers.workbook.recognising import is_workbook

_NAMED_LIKE = {suffix: entry for entry in FORMATS.values() for suffix in entry.suffixes.split()}
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab"}
_MDF = (b"MDF     ", b"UnFinMF ")
_CONVERT_MDF = (
    "is an ASAM MDF file, which is not read; convert it with asammdf: "
    "MDF('run.mf4').to_dataframe().to_parquet('run.parquet'), "
    "after extract_bus_logging() with its DBC file if it holds raw CAN frames"
)
_DATAFLASH_TEXT = re.compile(rb"FMT, ?128, ?89, ?FMT,")
_HEAD_BYTES = 8192
_STRUCTURED = {
    "HTML or XML": re.compile(r"\s*<(\?xml|!doctype|html|svg|robot|launch)\b", re.IGNORECASE),
    "JSON": re.compile(r'\s*(\[\s*)?\{\s*"'),
}
_LFS_POINTER = b"version https://git-lfs"


@dataclass(frozen=True)
class Content:
    format: str
    layout: Layout | None = None
    is_doubtful: bool = False
    """Whether files of its shape are as often annotations or results as logs."""


def claims_to_be_log(path: Path) -> bool:
    """Whether the name alone says so, which makes it a failure if the content is something else."""
    suffix = inner_name(path).suffix.lower()
    return _is_binary_log(suffix) or suffix in _TABLE_SUFFIXES or suffix == ".mf4"


def may_be_log(path: Path) -> bool:
    """Whether it is named like a format that stores logs among other things, such as a workbook."""
    suffix = inner_name(path).suffix.lower()
    return suffix in _NAMED_LIKE or suffix == ".mdf"


def _binary_format(head: bytes) -> str | None:
    """The key of the format whose signature these first bytes of a file have."""
    for name, entry in FORMATS.items():
        if entry.signature and re.match(entry.signature, head, re.DOTALL):
            return name
    return None


def recognise(path: Path, options: ReadOptions) -> Content:
    """What a file that is no bag holds. Raises `InputError`, saying why, if it is no log."""
    head = read_head(path, _HEAD_BYTES)
    suffix = inner_name(path).suffix.lower()
    if not head.strip():
        raise InputError(path, "is empty")
    if head.startswith(_LFS_POINTER):
        raise InputError(path, "is a Git LFS pointer, not the log itself; run git lfs pull")
    if head.startswith(_MDF) and is_binary(head):
        raise InputError(path, _CONVERT_MDF)
    if _DATAFLASH_TEXT.match(head):
        raise InputError(path, "is an ArduPilot log turned into text; give the .bin it came from")
    if name := "excel" if is_workbook(path, head) else _binary_format(head):
        if is_gzipped(path):
            raise InputError(path, "is gzipped; unpack it first")
        return Content(name)
    if is_binary(head) and not (options.encoding or "").lower().startswith("utf"):
        raise InputError(path, _why_not_a_log(path, suffix))
    if _is_binary_log(suffix) and not options.format:
        raise InputError(path, _why_not_a_log(path, suffix))
    return Content("text") if options.format == "text" else _plain_content(path, suffix, options)


def _is_binary_log(suffix: str) -> bool:
    """Not so `.mat` or `.xls`, under which programs also save tables as plain text."""
    return suffix in _NAMED_LIKE and not _NAMED_LIKE[suffix].general


def _plain_content(path: Path, suffix: str, options: ReadOptions) -> Content:
    sample, _ = read_sample(path, options)
    if holds_records(sample):
        return Content("jsonl", is_doubtful=is_json_array(sample))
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
    if suffix not in _NAMED_LIKE:
        return "is not a log: its content is binary and in no known format"
    if is_gzipped(path):
        return "is gzipped; unpack it first"
    return f"is named like {_NAMED_LIKE[suffix].title} but does not begin like one"
