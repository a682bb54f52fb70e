"""Where one log is stored."""

from dataclasses import dataclass
from pathlib import Path

RECORDING = "episode_index"
"""The column that numbers the recordings, where one file holds several."""
JOINED = "tables"
"""The format of a log that `--join` made of a folder's tables."""
MIXED = "bag and tables"
"""That of a bag and the tables of its time. Its path is the bag's."""


@dataclass(frozen=True)
class Source:
    name: str
    """What the log is called in results."""
    format: str
    """Its reader's key in the table of readers."""
    path: Path
    """The file. For a log that has several, their folder, or the first of split bags."""
    files: tuple[Path, ...]
    """Every file whose content the log depends on."""
    part: int | str | None = None
    """Which recording, where a file holds several."""


@dataclass(frozen=True)
class Part:
    """One of the things that a file holds: a demonstration, a sheet, or all of it."""

    name: str = ""
    """Follows `#` in the log's name, where the file holds several logs."""
    key: int | str | None = None
    """Becomes `Source.part`."""
    ignored: str = ""
    """Why it is no log."""
