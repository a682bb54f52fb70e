"""What the report's script needs to draw one log, packed into a given number of bytes."""

import base64
import json
import math
import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from episodes._arrays import SECOND, Floats, Ints
from episodes._evaluation.matching import Match
from episodes._methods.types import Scale
from episodes._reporting.layout.bands import episode_band, label_band
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.thinning import column_starts, outline, sampled_runs
from episodes._reporting.layout.ticks import origin_note, sections
from episodes._reporting.page.commands import quoted
from episodes._reporting.page.series import SeriesWriter
from episodes._reporting.palette import Paint
from episodes._reporting.verdicts import by_verdict
from episodes._reporting.wording import listed, shown_name
from episodes._results.episodes import episodes_of
from episodes._results.run import LogResult, PathTrace, Trace

_BYTES_PER_POINT = 2
_MIN_POINTS = 600
_POINTS_PER_TRACE = 600
"""A log with little room holds fewer channels rather than coarser ones."""
_MIN_TRACES = 3
_SHOWN_WEIGHT = 3
"""How many times the points of any other channel go to one that is shown at first."""
_POINTS_PER_RUN = 6
_MAX_SYMBOLS = 3000
_TICKS_PER_STEP = 16
_MAX_TICKS = 1 << 29

Json = dict[str, Any]


@dataclass(frozen=True)
class ScaleView:
    """What the page shows of one scale, besides its episodes."""

    found: Match | None = None
    linked: Collection[int] = ()
    """Episodes that the page links to, which stay when others are thinned out."""


def pack(
    result: LogResult,
    kinds: Mapping[str, str],
    scales: Mapping[Scale, ScaleView],
    budget: int,
    channels: int = 0,
    pictures: Json | None = None,
) -> str:
    """JSON, a zero byte and the signals, deflated and in base 64.

    `channels` is how many the log has. `pictures` have a bound of their own, outside the budget.
    """
    ruler = Ruler.of(result.axis)
    points = max(budget // _BYTES_PER_POINT, _MIN_POINTS)
    while True:
        packer = _Packer(result, ruler, points)
        content = packer.content(kinds, scales, channels)
        packed = _deflated(content, packer.series)
        if len(packed) <= budget or points == _MIN_POINTS:
            return (
                _deflated(content | {"pictures": pictures}, packer.series) if pictures else packed
            )
        points = max(int(points * 0.9 * budget / len(packed)), _MIN_POINTS)


def _deflated(content: Json, series: SeriesWriter) -> str:
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode() + b"\0" + series.data, 2)).decode()


def paint_fields(paint: Paint) -> Json:
    return {"fill": paint.fill, "colour": paint.colour, "ink": paint.ink}


@dataclass
class _Packer:
    result: LogResult
    ruler: Ruler
    points: int
    """For all signals together."""
    series: SeriesWriter = field(init=False)

    def __post_init__(self) -> None:
        self.runs = self.points // _POINTS_PER_RUN
        # Positions go from 0 to the width, which is the whole of any log but a long text.
        self.width = math.floor(self.ruler.width * 1e6 + 1e-3) / 1e6 or self.ruler.width
        if self.result.symbols is not None:
            self.width = min(self.width, self.runs, _MAX_SYMBOLS)
        self.step = self.result.axis.step_seconds
        self.series = SeriesWriter(max(self.step / _TICKS_PER_STEP, self.width / _MAX_TICKS))

    def content(
        self, kinds: Mapping[str, str], scales: Mapping[Scale, ScaleView], channels: int
    ) -> Json:
        result, parts = self.result, self._sections()
        traces = (*result.traces, *result.other_traces)
        traces = traces[: max(self.points // _POINTS_PER_TRACE - 2 * _SHOWN_WEIGHT, _MIN_TRACES)]
        shown = min(len(result.traces), len(traces))
        votes, path, *shares = self._shares(traces, shown)
        return {
            "width": self.width,
            "step": self.step,
            "tick": self.series.tick,
            "clocked": result.axis.clocked,
            "group": result.group,
            "shellName": quoted(result.log),
            "origin": origin_note(self.ruler),
            "sections": parts,
            "exact": len(parts) == len(sections(self.ruler)),
            "gaps": self._gaps(),
            "symbols": [shown_name(each) for each in (result.symbols or ())[: int(self.width)]],
            "scales": {scale: self._scale(scale, view, kinds) for scale, view in scales.items()},
            "labels": self._labels(kinds),
            "votes": self._votes(votes),
            "track": result.path and self._path(result.path, path),
            "traces": [self._trace(*pair) for pair in zip(traces, shares, strict=True)],
            "shownAtFirst": shown,
            "absentChannels": max(channels - len(traces), 0) if traces else 0,
        }

    def _shares(self, traces: Sequence[Trace], shown: int) -> list[int]:
        """Points for the votes, the path and each trace. What one leaves goes to the others."""
        path = self.result.path
        sizes = [len(self.result.axis), len(path.steps) if path else 0]
        sizes += [len(trace.steps) for trace in traces]
        weights = [_SHOWN_WEIGHT] * (2 + shown) + [1] * (len(traces) - shown)
        shares, left, weight = [0] * len(sizes), self.points, sum(weights)
        for index in sorted(range(len(sizes)), key=lambda index: sizes[index] / weights[index]):
            shares[index] = min(sizes[index], left * weights[index] // weight)
            left, weight = left - shares[index], weight - weights[index]
        return shares

    def _signal(self, positions: Floats, values: Floats, points: int) -> Json:
        thinned = len(values) > points
        if thinned or self.width < positions[-1]:
            positions, values = outline(positions, values, 0, self.width, max(points // 3, 1))
        return self.series.add(positions, values) | {"thinned": thinned}

    def _trace(self, trace: Trace, points: int) -> Json:
        signal = self._signal(self.ruler.positions(trace.steps), trace.values, points)
        return signal | {
            "name": shown_name(trace.name),
            "title": shown_name(trace.title),
            "unit": shown_name(trace.unit),
            "categories": trace.categories and [shown_name(name) for name in trace.categories],
            "thinned": signal["thinned"] or trace.thinned,
        }

    def _votes(self, points: int) -> Json:
        """Each bar is centred on the boundary that it votes for."""
        votes = np.nan_to_num(self.result.segmentation.votes, nan=0, posinf=0, neginf=0)
        edges = self.ruler.positions(np.arange(len(votes)))
        edges[1:] = (edges[:-1] + edges[1:]) / 2
        signal = self._signal(edges, votes, min(points, 50_000))
        return signal | {"title": "Votes for a boundary", "unit": ""}

    def _path(self, path: PathTrace, points: int) -> Json | None:
        kept = np.linspace(0, len(path.steps) - 1, max(points, 2)).round().astype(int)
        if np.isnan(path.x[kept]).all():
            return None
        positions = self.ruler.positions(path.steps[kept])
        x, y = (self.series.add(positions, values[kept]) for values in (path.x, path.y))
        return {"name": shown_name(path.name), "axes": path.axes, "x": x, "y": y}

    def _sample(self, starts: Ints) -> Ints:
        return sampled_runs(self.ruler.positions(starts), 0, self.width, self.runs)

    def _rounded(self, positions: Floats) -> list[float]:
        return np.minimum(positions.round(6), self.width).tolist()

    def _spans(self, starts: Ints, kept: Ints) -> Json:
        """As columns, which deflate better than rows.

        `passed` counts the runs left out before one. `right` is None where the next one follows.
        """
        stops = np.append(starts[1:], len(self.ruler.axis))
        rights = self._rounded(self.ruler.positions(stops[kept]))
        followed = (np.diff(kept, append=-1) == 1).tolist()
        return {
            "passed": (np.diff(kept, prepend=-1) - 1).tolist(),
            "left": self._rounded(self.ruler.positions(starts[kept])),
            "right": [None if same else end for end, same in zip(rights, followed, strict=True)],
        }

    def _labels(self, kinds: Mapping[str, str]) -> Json | None:
        band = label_band(self.result, kinds)
        if band is None:
            return None
        kept = self._sample(band.starts)
        return self._spans(band.starts, kept) | {
            "name": [shown_name(band.names[run] or "") for run in kept],
            "paint": [paint and paint_fields(paint) for paint in map(band.paint, kept)],
        }

    def _scale(self, scale: Scale, view: ScaleView, kinds: Mapping[str, str]) -> Json:
        result = self.result.at_scale(scale)
        band, episodes = episode_band(result, kinds), episodes_of(result)
        kept = np.union1d(self._sample(band.starts), list(view.linked)).astype(int)
        titles = {trace.name: trace.title for trace in (*result.traces, *result.other_traces)}

        @cache
        def words(names: tuple[str, ...]) -> str:
            return shown_name(listed([titles.get(name, name) for name in names], 3), 400)

        columns = self._spans(band.starts, kept) | {
            "kind": [band.names[episode] for episode in kept],
            "confidence": np.nan_to_num(episodes.confidence[kept]).round(2).tolist(),
            "channels": [words(episodes.reasons[episode].channels) for episode in kept],
            "experts": [words(episodes.reasons[episode].experts) for episode in kept],
        }
        if episodes.certainty is not None:
            columns["certainty"] = episodes.certainty[kept].round(2).tolist()
        return {
            "episodes": columns,
            "thinned": len(kept) < len(episodes),
            "verdicts": self._verdicts(view.found) if view.found else [],
        }

    def _verdicts(self, found: Match) -> list[Json]:
        rows = []
        for verdict, steps in by_verdict(found).items():
            positions = self.ruler.positions(steps)
            positions = positions[positions <= self.width]
            if len(positions) > self.runs:
                positions = positions[column_starts(positions, 0, self.width, self.runs)]
            title = verdict.title(len(steps))
            rows.append(vars(verdict) | {"title": title, "at": self._rounded(positions)})
        return rows

    def _sections(self) -> list[Json]:
        """`offset` turns a position into a time on the log's clock.

        It is rounded up to the microsecond, so that no label starts before its log does.
        """
        parts = sections(self.ruler)
        lefts = np.array([part.left for part in parts])
        kept = sampled_runs(lefts, 0, self.ruler.width, self.runs)
        starts = self.ruler.starts[np.searchsorted(self.ruler.lefts, lefts[kept])].tolist()
        return [
            parts[index]._asdict()
            | {"left": left, "offset": (-(-start // 1000) - round(left * 1e6)) * 1000 / SECOND}
            for index, start, left in zip(kept, starts, lefts[kept].round(6).tolist(), strict=True)
        ]

    def _gaps(self) -> Json:
        lengths = self.ruler.gap_lengths
        kept = np.sort(np.argsort(-lengths, kind="stable")[: self.runs // 2])
        return {
            "left": self._rounded(self.ruler.rights[kept]),
            "right": self._rounded(self.ruler.lefts[kept + 1]),
            "seconds": lengths[kept].round(6).tolist(),
        }
