"""matches.html: the example above its matches, in the channels that count most."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from episodes._arrays import SECOND, Floats
from episodes._files import atomic_text
from episodes._reporting import wording
from episodes._reporting.page.rendering import templates
from episodes._results.matches import Match, Matches
from episodes._results.run import Trace

_MAX_ROWS = 200
_LENGTH, _HEIGHT = 1000, 100
"""The size of a match in the units of its drawing."""


@dataclass(frozen=True)
class _Lane:
    """One channel's column. All its drawings share one range, or one order of states."""

    channel: str
    title: str
    share: float
    low: float
    high: float
    states: tuple[str, ...]
    legend: str

    @classmethod
    def of(cls, channel: str, share: float, matches: Sequence[Match]) -> "_Lane":
        traces = [match.traces[channel] for match in matches if channel in match.traces]
        example = traces[0]
        if example.categories is not None:
            states = tuple(dict.fromkeys(x for trace in traces for x in _states(trace) if x))
            legend = f"from below: {wording.listed(states, 4)}"
            return cls(channel, example.title, share, 0, len(states) - 1, states, legend)
        known = [trace.values[np.isfinite(trace.values)] for trace in traces]
        ranges = np.array([(values.min(), values.max()) for values in known if len(values)])
        # One wild match must not flatten all the others.
        low = float(min(ranges[0, 0], np.quantile(ranges[:, 0], 0.2, method="lower")))
        high = float(max(ranges[0, 1], np.quantile(ranges[:, 1], 0.8, method="higher")))
        legend = "{} to {} {}".format(*wording.range_ends(low, high), example.unit)
        return cls(channel, example.title, share, low, high, (), legend)

    def curve(self, match: Match) -> str:
        """An SVG path in which the match runs from 0 to `_LENGTH`, whatever its duration."""
        trace = match.traces.get(self.channel)
        if trace is None or (trace.categories is None) == bool(self.states):
            return ""
        xs = np.append(trace.steps, match.shown.stop) * _LENGTH / match.steps
        ys = _HEIGHT * (1 - self._heights(trace))
        commands, drawing = [], False
        for left, right, y in zip(xs[:-1].tolist(), xs[1:].tolist(), ys.tolist(), strict=True):
            if not np.isnan(y):
                commands.append(f"{'V' if drawing else f'M{left:.0f} '}{y:.0f}H{right:.0f}")
            drawing = not np.isnan(y)
        return "".join(commands)

    def _heights(self, trace: Trace) -> Floats:
        values = trace.values.astype(float)
        if self.states:
            values = np.array([self.states.index(x) if x else np.nan for x in _states(trace)])
        if self.high <= self.low:
            return 0.5 + np.sign(values - self.low) / 2
        return np.clip((values - self.low) / (self.high - self.low), -1, 2)


def _states(trace: Trace) -> list[str]:
    names = trace.categories or ()
    return [names[int(code)] if names and code >= 0 else "" for code in trace.values.tolist()]


def write_page(found: Matches, path: Path) -> None:
    shown = found.best[:_MAX_ROWS]
    lanes = [
        _Lane.of(channel, share, [found.example, *shown])
        for channel, share in found.channels.items()
        if channel in found.example.traces
    ]
    page = templates().get_template("matches.html")
    with atomic_text(path) as file:
        file.write(page.render(found=found, shown=shown, lanes=lanes, second=SECOND))
