"""What a user can tell the readers."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class ReadOptions:
    include: tuple[str, ...] = ()
    """Globs on channel or topic names; none means all."""
    exclude: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    """Channels or topics read whatever the globs say: the labels."""
    inherited: tuple[str, ...] = ()
    """The globs that come from a model, and so need not match anything."""
    clock: str | None = None
    """`receive` or `header` for bags; a column's name, or `none`, for tables."""
    time_unit: Literal["s", "ms", "us", "ns"] | None = None
    key: str | None = None
    """The column that names each row's source in a table, or `none`."""
    join: bool = False
    """Whether the files of one run, which lie in one folder, are read as one log."""
    definitions: tuple[Path, ...] = ()
    """Folders of `.msg` files for types that a bag does not define."""
    format: Literal["table", "text"] | None = None
    """Settles whether a plain-text file is a table or prose."""
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
