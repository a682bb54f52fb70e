"""Cut robot logs into behaviour episodes, with no training labels.

    result = episodes.segment("run.bag")
    result.episodes

The names in `__all__` are the public API. Each is imported when it is first used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from episodes._api.evaluate import evaluate
    from episodes._api.find import find
    from episodes._api.fit import fit
    from episodes._api.inspect import inspect
    from episodes._api.model import Model
    from episodes._api.read import read
    from episodes._api.result import Result
    from episodes._api.segment import segment
    from episodes._api.separators import Separators, separators
    from episodes._errors import EpisodesError, InputError, SettingsError, SkippedLogWarning
    from episodes._evaluation.scores import Scores
    from episodes._log import Channel, Log
    from episodes._methods.sequence.experts.windows import Windows

    __version__: str

__all__ = [
    "Channel",
    "EpisodesError",
    "InputError",
    "Log",
    "Model",
    "Result",
    "Scores",
    "Separators",
    "SettingsError",
    "SkippedLogWarning",
    "Windows",
    "evaluate",
    "find",
    "fit",
    "inspect",
    "read",
    "segment",
    "separators",
]

_ELSEWHERE = {
    "Channel": "_log",
    "Log": "_log",
    "EpisodesError": "_errors",
    "InputError": "_errors",
    "SettingsError": "_errors",
    "SkippedLogWarning": "_errors",
    "Scores": "_evaluation.scores",
    "Windows": "_methods.sequence.experts.windows",
}
"""Every other name lives in the module of `_api` that is named after it."""


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not _TYPE_CHECKING:  # A type checker that saw this would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _import_module("importlib.metadata").version("robot-episodes")
        if name not in __all__:
            raise AttributeError(f"module 'episodes' has no attribute {name!r}")
        home = _ELSEWHERE.get(name, f"_api.{name.lower()}")
        return getattr(_import_module(f"episodes.{home}"), name)
