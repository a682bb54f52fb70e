"""Giving a finished log the traces of the channels that the user wants to see."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from episodes._errors import InputError, SettingsError
from episodes._log import Log
from episodes._pipeline.loading import Loader
from episodes._readers.selection import selects
from episodes._reporting.layout.view import NothingToDrawError
from episodes._reporting.wording import listed
from episodes._results.run import LogResult, Run, Trace
from episodes._results.thinning import thin
from episodes._settings.settings import Settings
from episodes._short_names import short_names
from episodes._timeline.build import build_timeline
from episodes._timeline.resampling import on_axis

_MAX_CHANNELS = 40

_Choices = dict[str, tuple[str, Callable[[], Trace]]]
"""By a channel's full name, its short name and what makes its trace."""


@dataclass(frozen=True, eq=False)
class ChannelChoice:
    """Patterns are as for `--include`, and also match short names."""

    patterns: Sequence[str]
    run: Run
    in_memory: Mapping[str, Log] = field(default_factory=dict)

    def __call__(self, result: LogResult) -> LogResult:
        """The log is read again only for channels that the result lacks, or holds coarsely."""
        saved = (*result.traces, *result.other_traces)
        choices: _Choices = {t.name: (t.title, partial(replace, t)) for t in saved}
        unread = ""
        if not self._suffice(result, choices):
            try:
                choices |= self._from_log(result, choices)
            except InputError as error:
                unread = f" (the channels saved with the result; the log {error.cause})"
        matches = {pattern: _matching(pattern, choices) for pattern in self.patterns}
        names = list(dict.fromkeys(name for found in matches.values() for name in found))
        if unmatched := [repr(pattern) for pattern, found in matches.items() if not found]:
            among = listed([title for title, _ in choices.values()], 8) or "no channels"
            cause = f"--channels {', '.join(unmatched)} matches none of {among}{unread}"
            if not names:
                raise NothingToDrawError(result.log, cause)
            warnings.warn(f"{result.log}: {cause}", stacklevel=3)
        if len(names) > _MAX_CHANNELS:
            raise SettingsError(
                f"--channels matches {len(names):,} channels of {result.log}; "
                f"a figure holds {_MAX_CHANNELS}"
            )
        return replace(
            result,
            traces=tuple(choices[name][1]() for name in names),
            other_traces=tuple(trace for trace in saved if trace.name not in names),
        )

    def _suffice(self, result: LogResult, choices: _Choices) -> bool:
        """A pattern that is not one channel's name may match more than were saved."""
        coarse = {trace.name for trace in result.other_traces if trace.thinned}
        exact = {key: name for name, (title, _) in choices.items() for key in (title, name)}
        return all(pattern in exact and exact[pattern] not in coarse for pattern in self.patterns)

    def _from_log(self, result: LogResult, saved: _Choices) -> _Choices:
        """Channels as methods saw them, and those that they did not see as they were recorded."""
        item = self.in_memory.get(result.log) or result.source
        if item is None or result.symbols is not None:
            return {}
        result.check_source()
        settings = Settings.of_result(self.run.settings)
        log = Loader(replace(settings.reading, include=(), exclude=()), settings.timeline).read(
            item
        )
        timeline = build_timeline(log, settings.timeline)
        seen = (*timeline.channels, *timeline.places)
        channels = {channel.name: channel for channel in (*log.channels, *seen)}
        titles = short_names(seen) | {name: title for name, (title, _) in saved.items()}

        def trace(name: str) -> Trace:
            return thin(on_axis(channels[name], result.axis), titles.get(name, ""))

        fine = {trace.name for trace in result.traces}
        return {n: (titles.get(n, n), partial(trace, n)) for n in channels if n not in fine}


def _matching(pattern: str, choices: _Choices) -> Iterable[str]:
    return sorted(
        name
        for name, (title, _) in choices.items()
        if selects(name, [pattern]) or selects(title, [pattern])
    )
