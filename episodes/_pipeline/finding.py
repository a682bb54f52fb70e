"""The job `find`: describe the example, weigh it against a sample of the logs, and search each.

Only the best matches so far are held, so memory does not grow with the number of logs.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from episodes._arrays import Floats
from episodes._errors import InputError
from episodes._log import Skipped
from episodes._phrases import some_of
from episodes._pipeline.batch import Batch, open_batch
from episodes._pipeline.inputs import Inputs
from episodes._pipeline.loading import Input, Loader
from episodes._pipeline.ranges import steps_between
from episodes._pipeline.workers import InProcess
from episodes._readers.unmatched import notes_of_run
from episodes._reporting.layout.ruler import Ruler
from episodes._results.matches import Match, Matches
from episodes._results.thinning import thin
from episodes._search.example import Example
from episodes._search.query import Query
from episodes._search.search import Found, search
from episodes._search.signals import present
from episodes._settings.settings import Settings
from episodes._short_names import short_names
from episodes._timeline.timeline import Timeline

_TOP = 20
_SAMPLED_LOGS = 8
_SAMPLED_STRETCHES = 400
"""From this many stretches of that many logs, the search learns what is usual."""
_MAX_HELD_VALUES = 8_000_000
"""Of the sampled logs, which a search in one process holds rather than reads again."""
_ENOUGH_SHARE = 0.25
"""A log is searched if its channels carry this share of the example's weight."""
_SHOWN_CHANNELS = 4
_SHOWN_MARGIN = 0.3
"""Of a match's length, on either side of it."""
_SHOWN_POINTS = 400


@dataclass(frozen=True)
class Wanted:
    """Where the example is. `start` and `end` are as `--start` and `--end` give them."""

    log: Input
    start: float | None
    end: float | None
    searched: bool = True
    """False where its log is not among those to search."""


@dataclass(frozen=True, eq=False)
class _Searched:
    matches: list[Match]
    notes: tuple[str, ...]
    example: Match | None = None
    unlike: str = ""
    """Why the log was not searched."""


def find(inputs: Inputs, wanted: Wanted, settings: Settings, withhold: tuple[str, ...]) -> Matches:
    """`wanted.log` is one of the inputs. The channels in `withhold` play no part."""
    own = next(log for log, item in enumerate(inputs.logs) if item is wanted.log)
    with open_batch(inputs, settings, passes=1) as batch:
        room = 0.0
        if isinstance(batch.workers, InProcess):
            room = np.inf if len(inputs.logs) == 1 else _MAX_HELD_VALUES
        cache = settings.get("cache", False)
        loader = Loader(
            settings.reading, settings.timeline, withhold=withhold, cache=cache, room=room
        )
        query, span = _query(batch, loader, own, wanted)
        loader.room = 0
        drawing = settings.get("output") is not None and settings.get("plots", True)
        shown = tuple(query.channels)[:_SHOWN_CHANNELS] if drawing else ()
        searcher = _Searcher(loader, query, settings.get("top", _TOP), shown)
        return _search_all(batch, searcher, own, span, wanted.searched)


def _query(batch: Batch, loader: Loader, own: int, wanted: Wanted) -> tuple[Query, Found]:
    batch.progress.begin("Reading")
    others = [log for log in batch.remaining if log != own]
    others.sort(key=lambda log: batch.inputs[log].name)
    places = np.linspace(0, len(others) - 1, min(len(others), _SAMPLED_LOGS - 1)).astype(int)
    most = _SAMPLED_STRETCHES // (len(places) + 1)
    task = partial(_describe, loader, wanted.start, wanted.end, most)
    described = batch.each(task, {own: ()}, weight=0)
    batch.require(own)
    example, span, background = described[own]
    task_of_others = partial(_background, loader, example, most)
    backgrounds = batch.each(task_of_others, {others[place]: () for place in places}, weight=0)
    return Query.of(example, [background, *backgrounds.values()]), span


def _describe(
    loader: Loader, start: float | None, end: float | None, most: int, item: Input
) -> tuple[Example, Found, Floats]:
    timeline = loader.load(item).timeline
    first, stop = steps_between(item.name, timeline.axis, start, end)
    example = Example.of(timeline, first, stop)
    return example, Found(first, stop, 1.0), example.background(timeline, most)


def _background(loader: Loader, example: Example, most: int, item: Input) -> Floats:
    return example.background(loader.load(item).timeline, most)


@dataclass(frozen=True, eq=False)
class _Searcher:
    loader: Loader
    query: Query
    top: int
    shown: tuple[str, ...]

    def __call__(self, item: Input, example: Found | None, top: int) -> _Searched:
        """`example` is given for the log that holds it."""
        timeline = self.loader.load(item).timeline
        signals = self.query.example.signals
        has = present(timeline, signals)
        lacking = {signal.channel for signal, known in zip(signals, has, strict=True) if not known}
        names = some_of(name for name in self.query.channels if name in lacking)
        if example is None and self.query.shares[has].sum() < _ENOUGH_SHARE:
            return _Searched([], (), unlike=f"not searched, as it lacks {names}")
        found = search(self.query, timeline, top, example) if top else []
        notes = (*timeline.notes, *([f"lacks channels of the example: {names}"] if names else []))
        matches = [self._match(timeline, each) for each in found]
        return _Searched(matches, notes, self._match(timeline, example) if example else None)

    def _match(self, timeline: Timeline, found: Found) -> Match:
        axis, steps = timeline.axis, found.stop - found.first
        start, end = int(axis.times[found.first]), axis.excerpt(found.first, found.stop).end
        margin = round(_SHOWN_MARGIN * steps) + 1
        first, stop = max(found.first - margin, 0), min(found.stop + margin, len(axis))
        names = short_names(timeline.channels) if self.shown else {}
        traces = {}
        for channel in timeline.channels:
            if channel.name in self.shown:
                part = replace(channel, values=channel.values[first:stop])
                trace = thin(part, names[channel.name], _SHOWN_POINTS)
                traces[channel.name] = replace(trace, steps=trace.steps + first - found.first)
        shown = range(first - found.first, stop - found.first)
        origin = int(Ruler.of(axis).origins[0]) if self.shown else 0
        place = (timeline.name, start, end, origin, axis.clocked)
        return Match(*place, found.score, steps, traces, shown)


def _search_all(batch: Batch, searcher: _Searcher, own: int, span: Found, in_own: bool) -> Matches:
    best: list[Match] = []

    def keep_the_best(searched: _Searched) -> _Searched:
        best.extend(searched.matches)
        best.sort(key=lambda match: (-match.score, match.log, match.start))
        del best[searcher.top :]
        return replace(searched, matches=[])

    batch.progress.begin("Searching")
    arguments: dict[int, tuple[Found | None, int]]
    arguments = dict.fromkeys(batch.remaining, (None, searcher.top))
    arguments[own] = (span, searcher.top if in_own else 0)
    answers = batch.each(searcher, arguments, on_arrival=keep_the_best)
    batch.require(own)
    by_name = {batch.inputs[log].name: answer for log, answer in answers.items()}
    example = answers[own].example
    assert example is not None
    unlike = tuple(Skipped(name, each.unlike) for name, each in by_name.items() if each.unlike)
    searched = len(answers) - len(unlike) - (not in_own)
    if not searched:
        skipped = (*unlike, *batch.failures)[0]
        raise InputError(skipped.name, skipped.reason)
    logs = dict.fromkeys(match.log for match in (example, *best))
    notes = notes_of_run({log: by_name[log].notes for log in logs}, len(logs))
    return Matches(example, best, searcher.query.channels, searched, unlike, batch.failures, notes)
