"""The errors a user can cause. Each reads as one line."""


class EpisodesError(Exception):
    """Base of every expected error."""


class InputError(EpisodesError):
    """A log, label file, model or saved result cannot be used."""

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
