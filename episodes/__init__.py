"""Cut robot logs into behaviour episodes, with no training labels.

    result = episodes.segment("run.bag")
    result.episodes

The names in `__all__` are the public API, with the aliases for annotations in `episodes.typing`.
Each is imported when it is first used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from episodes._api.evaluate import evaluate
    from episodes._api.find import find
    from episodes._api.fit import fit
    from episodes._api.inspect import Inspections, inspect
    from episodes._api.model import Model
    from episodes._api.plot import plot
    from episodes._api.read import read
    from episodes._api.result import Result
    from episodes._api.segment import segment
    from episodes._api.separators import Separators, separators
    from episodes._api.show import show
    from episodes._errors import EpisodesError, InputError, SettingsError, SkippedLogWarning
    from episodes._evaluation.scores import Baseline, CurvePoint, LogScore, Score, Scores
    from episodes._log import Channel, Log, Skipped, Topic
    from episodes._meaning import Meaning
    from episodes._methods.sequence.experts.windows import Windows
    from episodes._pipeline.inspection import Inspection
    from episodes._span import Span

    __version__: str

__all__ = [
    "Baseline",
    "Channel",
    "CurvePoint",
    "EpisodesError",
    "InputError",
    "Inspection",
    "Inspections",
    "Log",
    "LogScore",
    "Meaning",
    "Model",
    "Result",
    "Score",
    "Scores",
    "Separators",
    "SettingsError",
    "Skipped",
    "SkippedLogWarning",
    "Span",
    "Topic",
    "Windows",
    "evaluate",
    "find",
    "fit",
    "inspect",
    "plot",
    "read",
    "segment",
    "separators",
    "show",
]

_ELSEWHERE = {
    **dict.fromkeys(["Channel", "Log", "Skipped", "Topic"], "_log"),
    **dict.fromkeys(["EpisodesError", "InputError", "SettingsError"], "_errors"),
    **dict.fromkeys(
        ["Baseline", "CurvePoint", "LogScore", "Score", "Scores"], "_evaluation.scores"
    ),
    "Inspection": "_pipeline.inspection",
    "Inspections": "_api.inspect",
    "Meaning": "_meaning",
    "SkippedLogWarning": "_errors",
    "Span": "_span",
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
