"""What the user can say about how a log becomes a timeline."""

from dataclasses import dataclass

from episodes._errors import SettingsError


@dataclass(frozen=True)
class TimelineOptions:
    rate: float | None = None
    """Steps per second."""
    keep_case: bool = False
    keep_punctuation: bool = False
    tokens: bool = False
    include: tuple[str, ...] = ()
    """The patterns that the log was read with, as they may bring back what is left out."""
    exclude: tuple[str, ...] = ()
    interpret: bool = True
    """Whether to use what formats define. False only under a version 1 model."""

    def __post_init__(self) -> None:
        if self.rate is not None and not 1e-9 <= self.rate <= 1e9:
            raise SettingsError(f"rate: {self.rate:g} is not between 1e-9 and 1e9 steps per second")
