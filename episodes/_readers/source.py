"""Where one log is stored."""

from dataclasses import dataclass
from pathlib import Path

RECORDING = "episode_index"
"""The column that numbers the recordings, where one file holds several."""


@dataclass(frozen=True)
class Source:
    name: str
    """What the log is called in results."""
    format: str
    """Its reader's key in the table of readers."""
    path: Path
    """The file, or the folder of a log that has several."""
    files: tuple[Path, ...]
    """Every file whose content the log depends on."""
    part: int | None = None
    """Which recording, where a file holds several."""
