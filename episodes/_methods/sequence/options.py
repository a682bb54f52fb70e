"""The settings of the papers' methods."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from episodes._errors import SettingsError

MDL = "mdl"
LONGEST_WINDOW = 64


@dataclass(frozen=True)
class VotingOptions:
    """What is left unset takes the method's own default."""

    window: int | Literal["mdl"] | None = None
    threshold: int | Literal["mdl"] | None = None
    experts: tuple[str | Callable[[Any], Any], ...] = ()
    """Names of experts, or a user's own functions."""
    depth: int | None = None
    """How many levels of Sequitur's rules are expanded."""

    def __post_init__(self) -> None:
        if self.window not in (None, MDL) and not _within(self.window, 2, LONGEST_WINDOW):
            raise SettingsError(
                f"window: {self.window!r} is neither a number from 2 to {LONGEST_WINDOW} nor 'mdl'"
            )
        if self.threshold not in (None, MDL) and not _within(self.threshold, 0):
            raise SettingsError(
                f"threshold: {self.threshold!r} is neither a number of votes nor 'mdl'"
            )
        if self.depth is not None and not _within(self.depth, 1):
            raise SettingsError(f"depth: {self.depth!r} is not a whole number from 1 up")
        for expert in self.experts:
            if not (isinstance(expert, str) or callable(expert)):
                raise SettingsError(f"experts: {expert!r} is neither a name nor a function")

    @property
    def given(self) -> frozenset[str]:
        """The names of the options that are set."""
        return frozenset(name for name, value in vars(self).items() if value not in (None, ()))


def _within(value: object, low: int, high: int = 2**31) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and low <= value <= high
