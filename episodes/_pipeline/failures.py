"""A log that cannot be used costs only itself."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from episodes._errors import EpisodesError, InputError, SettingsError
from episodes._log import Skipped

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Failure:
    reason: str
    source: str = ""
    """The file at fault, which may be a label file rather than the log."""
    wrong_call: bool = False

    def of(self, log: str) -> Skipped:
        about_the_log = not self.source or Path(self.source).name in log
        return Skipped(log, self.reason if about_the_log else f"{self.source}: {self.reason}")


class NoUsableLogError(InputError):
    """Reads as the first failure, and holds them all."""

    def __init__(self, failures: Sequence[Skipped]) -> None:
        others = f" (all {len(failures)} inputs failed)" if len(failures) > 1 else ""
        super().__init__(failures[0].name, failures[0].reason + others)
        self.failures = tuple(failures)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.failures,)


def attempt(function: Callable[..., _Value], *arguments: Any) -> _Value | Failure:
    """Call, and turn what goes wrong into a value. A fault of the disk or cluster passes."""
    try:
        return function(*arguments)
    except InputError as error:
        return Failure(error.cause, error.source)
    except SettingsError as error:
        return Failure(str(error), wrong_call=True)
    except MemoryError:
        return Failure("out of memory; select channels with --include, or lower --rate")
    except (OSError, EpisodesError):
        raise
    except Exception as error:
        if os.environ.get("EPISODES_DEBUG"):
            raise
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:300]
        return Failure(f"unexpected {cause} (set EPISODES_DEBUG=1 for a traceback)")
