"""The options as typed keywords. Their meanings are in `episodes._settings.options`."""

from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

from episodes._span import Moment, Span

AnyPath = str | PathLike[str]
AnySpan = str | float | timedelta | Span
"""A time such as `"5s"`, or a number of steps."""
AnyLabels = AnyPath | Collection[Any]
"""A channel's name, an interval file, a table of intervals, or a label for each step."""
Method = Literal["auto", "voting", "consensus", "bootstrap", "sequitur", "mbdp1"]


class SupportsArray(Protocol):
    def __array__(self) -> Any: ...


class ReadKeywords(TypedDict, total=False):
    config: AnyPath | None
    include: str | Sequence[str] | None
    exclude: str | Sequence[str] | None
    clock: str | None
    time_unit: Literal["s", "ms", "us", "ns"] | None
    key: str | None
    join: bool | None
    definitions: AnyPath | Sequence[AnyPath] | None
    format: Literal["table", "text"] | None
    encoding: str | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    date_order: Literal["dmy", "mdy"] | None


class InspectKeywords(ReadKeywords, total=False):
    rate: float | None
    keep_case: bool | None
    keep_punctuation: bool | None
    tokens: bool | None


class _RunKeywords(InspectKeywords, total=False):
    output: AnyPath | None
    start: Moment | None
    end: Moment | None
    jobs: int | None
    scheduler: str | None
    cache: bool | None
    progress: bool | None


class FindKeywords(_RunKeywords, total=False):
    episode: int | None
    scale: Literal["fine", "default", "coarse"] | None
    top: int | None
    name: str | None
    clips: bool | None
    plots: bool | None


class FitKeywords(_RunKeywords, total=False):
    length: AnySpan | None
    count: int | None
    kinds: int | None
    merge: bool | None
    labels: AnyLabels | None
    method: Method | None
    streams: Literal["hash", "channels"] | None
    levels: int | None
    window: int | Literal["mdl"] | None
    threshold: int | Literal["mdl"] | None
    experts: str | Sequence[str | Callable[[Any], Any]] | None
    depth: int | None


class PlotKeywords(TypedDict, total=False):
    plots: bool | None
    plot_format: Literal["png", "svg", "pdf"] | None
    camera: bool | None


class SegmentKeywords(FitKeywords, PlotKeywords, total=False):
    tolerance: AnySpan | None
    matching: Literal["one-to-one", "paper"] | None


class RedrawKeywords(TypedDict, total=False):
    config: AnyPath | None
    log: str | Sequence[str] | None
    start: Moment | None
    end: Moment | None
    scale: Literal["fine", "default", "coarse"] | None
    channels: str | Sequence[str] | None
    figure: Literal["timeline", "path"] | None
    plot_format: Literal["png", "svg", "pdf"] | None
    camera: bool | None
    tolerance: AnySpan | None
    matching: Literal["one-to-one", "paper"] | None


class SeparatorsKeywords(ReadKeywords, total=False):
    rate: float | None
    levels: int | None
