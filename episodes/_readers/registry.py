"""The table of formats. A new reader is one module and one line here."""

from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType

from episodes._errors import InputError
from episodes._log import Log
from episodes._readers.limits import check_channels
from episodes._readers.meanings import with_meanings
from episodes._readers.options import ReadOptions
from episodes._readers.source import JOINED, MIXED, Source


@dataclass(frozen=True)
class Format:
    module: str
    """Has `read(source, options) -> Log`, and is imported on first use."""
    title: str = ""
    signature: bytes = b""
    """A regular expression for the file's first bytes. Formats without one are told otherwise."""
    suffixes: str = ""
    """Only for messages about a file that is named like the format but is something else."""
    extra: str = ""
    """The package's extra that installs the module's library."""
    general: bool = False
    """Whether it also stores things that are no log, or several logs in a file. The module then
    has `parts(path, options) -> list[Part]`."""


_HDF5 = rb"(.{512}|.{1024}|.{2048}|.{4096})?\x89HDF\r\n\x1a\n"
_DATAFLASH = rb"\xa3\x95\x80|.{0,256}?\xa3\x95\x80.{86}\xa3\x95"
"""The definition of a message, if need be after a damaged one."""
_MATLAB = (
    rb".{124}(\x00\x01IM|\x01\x00MI)"
    rb"|[\x00\x01\x0a\x14\x1e\x28\x32\x33]\0{3}"
    rb"(.{3}\0){2}[\x00\x01]\0{3}[\x02-\x40]\0{3}[A-Za-z]\w*\0"
)
"""The header of versions 5 to 7, or that of the first matrix in version 4."""
_TLOG = rb"\x00[\x00-\x0e].{6}[\xfd\xfe].{7,279}\x00[\x00-\x0e].{6}[\xfd\xfe]"
"""It has no header: two packets, each after its big-endian time in microseconds."""

FORMATS = {
    "ros1": Format("ros", "a ROS bag", suffixes=".bag .active"),
    "ros2": Format("ros", "a ROS 2 bag", suffixes=".db3"),
    "mcap": Format("ros", "an MCAP file", suffixes=".mcap"),
    "ulog": Format("ulog", "a ULog file", rb"ULog\x01\x12\x35", ".ulg"),
    "wpilog": Format("wpilib.reader", "a WPILib log", rb"WPILOG.[\x00-\x08]", ".wpilog"),
    "ardupilot": Format("mavlink.dataflash", "an ArduPilot log", _DATAFLASH, "", "mavlink"),
    "tlog": Format("mavlink.tlog", "a MAVLink telemetry log", _TLOG, ".tlog", "mavlink"),
    "mat": Format("arrays.matlab", "a MATLAB file", _MATLAB, ".mat", "", True),
    "mat73": Format("arrays.matlab73", "a MATLAB 7.3 file", rb".{124}\x00\x02IM", "", "hdf5", True),
    "hdf5": Format("arrays.hdf5", "an HDF5 file", _HDF5, ".h5 .hdf5", "hdf5", True),
    "excel": Format(
        "workbook.reader", "a workbook", b"", ".xlsx .xlsm .xlsb .xls .ods", "excel", True
    ),
    "parquet": Format("parquet", "a Parquet file", rb"PAR1", ".parquet .pq"),
    "lerobot": Format("lerobot"),
    "csv": Format("delimited.reader"),
    "csv-topics": Format("joining.reader"),
    "ulog2csv": Format("joining.reader"),
    JOINED: Format("joining.reader"),
    MIXED: Format("joining.mixed"),
    "jsonl": Format("json_lines"),
    "text": Format("text"),
}
"""Signatures are tried in this order."""


def read(source: Source, options: ReadOptions) -> Log:
    try:
        log: Log = reader(source.format, source.path).read(source, options)
    except OSError as error:
        raise InputError(source.path, f"cannot be read: {error.strerror or error}") from error
    except MemoryError:
        cause = "does not fit in memory; choose some channels with --include"
        raise InputError(source.path, cause) from None
    check_channels(len(log.channels), source.path)
    return with_meanings(replace(log, name=source.name, format=log.format or source.format))


def reader(name: str, path: Path) -> ModuleType:
    """The format's module. If its library is missing, the error says what to install."""
    entry = FORMATS[name]
    try:
        return import_module(f"episodes._readers.{entry.module}")
    except ModuleNotFoundError as error:
        if not entry.extra:
            raise
        command = f"pip install 'robot-episodes[{entry.extra}]'"
        raise InputError(path, f"is {entry.title}; to read it, {command}") from error
