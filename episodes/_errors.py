"""The errors a user can cause. Each reads as one line."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from episodes._log import Skipped


class EpisodesError(Exception):
    """Base of every expected error."""


class InputError(EpisodesError):
    """A log, label file, model or saved result cannot be used."""

    failures: "tuple[Skipped, ...]" = ()
    """Where no log of a call could be used, each of them."""

    def __init__(self, source: object, cause: str) -> None:
        self.source = str(source)
        self.cause = " ".join(cause.split())
        super().__init__(self.source, self.cause)

    def __str__(self) -> str:
        return f"{self.source}: {self.cause}"


class SettingsError(EpisodesError, ValueError):
    """An option is unknown, impossible or at odds with another."""


class SkippedLogWarning(UserWarning):
    """One of several logs was left out, and the call went on with the rest."""
