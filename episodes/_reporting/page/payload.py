"""What the report's script needs to draw one log, packed into a given number of bytes."""

import base64
import json
import math
import zlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._evaluation.matching import Match
from episodes._reporting.layout.bands import Band, episode_band, label_band
from episodes._reporting.layout.curves import MAX_TRACES, Curve, trace_curve, vote_curve
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.thinning import column_starts, sampled_runs
from episodes._reporting.layout.ticks import origin_note, sections
from episodes._reporting.verdicts import by_verdict
from episodes._reporting.wording import clock_reading, duration, listed, shown_name
from episodes._results.episodes import episodes_of
from episodes._results.outcome import Outcome

_BYTES_PER_COLUMN = 25
_MIN_COLUMNS = 50
_COLUMNS_PER_TRACE = 250
"""A log with little room shows fewer channels rather than coarser ones."""
_MIN_TRACES = 3
_MAX_SYMBOLS = 3000
_HEIGHTS = 120

Json = dict[str, Any]


def pack(
    outcome: Outcome,
    kinds: Mapping[str, str],
    found: Match | None,
    budget: int,
    wanted: Collection[int] = (),
) -> str:
    """JSON, deflated and in base 64. The episodes `wanted` stay when others are thinned out."""
    ruler = Ruler.of(outcome.axis)
    columns = max(budget // _BYTES_PER_COLUMN, _MIN_COLUMNS)
    while True:
        is_text = outcome.symbols is not None
        width = min(ruler.width, columns, _MAX_SYMBOLS) if is_text else ruler.width
        content = _Packer(outcome, ruler, width, columns).content(kinds, found, wanted)
        text = json.dumps(content, allow_nan=False, separators=(",", ":"))
        packed = base64.b64encode(zlib.compress(text.encode()))
        if len(packed) <= budget or columns == _MIN_COLUMNS:
            return packed.decode()
        columns = max(int(columns * 0.9 * budget / len(packed)), _MIN_COLUMNS)


@dataclass(frozen=True)
class _Packer:
    """Covers positions from 0 to `width`, which is the whole of any log but a long text."""

    outcome: Outcome
    ruler: Ruler
    width: float
    columns: int

    def content(
        self, kinds: Mapping[str, str], found: Match | None, wanted: Collection[int]
    ) -> Json:
        outcome, view = self.outcome, (self.ruler, 0, self.width, self.columns)
        traces = outcome.traces[
            : np.clip(self.columns // _COLUMNS_PER_TRACE, _MIN_TRACES, MAX_TRACES)
        ]
        episodes = self._episodes(episode_band(outcome, kinds), wanted)
        labels = label_band(outcome, kinds)
        is_coarse = outcome.symbols is None and len(outcome.axis) > 3 * self.columns
        return {
            "width": self.width,
            "grain": self.width / self.columns if is_coarse else 0,
            "clocked": outcome.axis.clocked,
            "origin": origin_note(self.ruler),
            "sections": self._sections(),
            "gaps": self._gaps(),
            "symbols": [
                shown_name(symbol) for symbol in (outcome.symbols or ())[: int(self.width)]
            ],
            "episodes": episodes,
            "thinned": len(episodes["left"]) <= len(outcome.segmentation.boundaries),
            "labels": self._runs(labels, self._sample(labels.starts)) if labels else None,
            "verdicts": self._verdicts(found) if found else [],
            "votes": self._curve(vote_curve(outcome.segmentation.votes, *view)),
            "traces": [self._curve(trace_curve(trace, *view)) for trace in traces],
        }

    def _sample(self, starts: Ints) -> Ints:
        """Runs are the last to be thinned: they may outnumber the columns."""
        return sampled_runs(self.ruler.positions(starts), 0, self.width, 2 * self.columns)

    def _rounded(self, positions: Floats) -> list[float]:
        return positions.round(6 - math.floor(math.log10(self.width))).tolist()

    def _runs(self, band: Band, kept: Ints) -> Json:
        """As columns, which deflate better than rows. `passed` counts runs left out before one."""
        stops = np.append(band.starts[1:], len(self.ruler.axis))
        paints = [band.paint(run) for run in kept]
        return {
            "passed": (np.diff(kept, prepend=-1) - 1).tolist(),
            "left": self._rounded(self.ruler.positions(band.starts[kept])),
            "right": _unless_next_follows(self._rounded(self.ruler.positions(stops[kept])), kept),
            "name": [shown_name(band.names[run] or "") for run in kept],
            "paint": [paint and [paint.fill, paint.colour, paint.ink] for paint in paints],
        }

    def _episodes(self, band: Band, wanted: Collection[int]) -> Json:
        kept = np.union1d(self._sample(band.starts), list(wanted)).astype(int)
        episodes, clocked = episodes_of(self.outcome), self.ruler.axis.clocked
        recorded = self.ruler.recorded
        lengths = recorded(episodes.stop_steps[kept]) - recorded(episodes.first_steps[kept])
        return self._runs(band, kept) | {
            "start": [clock_reading(time) for time in episodes.starts[kept].tolist()],
            "end": _unless_next_follows(map(clock_reading, episodes.ends[kept].tolist()), kept),
            "duration": [duration(length, clocked) for length in lengths],
            "confidence": [f"{confidence:.2f}" for confidence in episodes.confidence[kept]],
            "channels": [_names(episodes.reasons[episode].channels) for episode in kept],
            "experts": [_names(episodes.reasons[episode].experts) for episode in kept],
        }

    def _verdicts(self, found: Match) -> list[Json]:
        rows = []
        for verdict, steps in by_verdict(found).items():
            positions = self.ruler.positions(steps)
            positions = positions[positions <= self.width]
            if len(positions) > self.columns:
                positions = positions[column_starts(positions, 0, self.width, self.columns)]
            title = verdict.title(len(steps))
            rows.append(vars(verdict) | {"title": title, "at": self._rounded(positions)})
        return rows

    def _curve(self, curve: Curve) -> Json:
        """Positions as whole strides of one unit; heights as whole numbers, -1 where unknown."""
        unit = 10.0 ** math.floor(math.log10(self.width / self.columns / 3))
        heights = np.nan_to_num(curve.heights * _HEIGHTS, nan=-1).round().astype(int)
        changed = np.diff(heights, prepend=-2) != 0
        return {
            "name": shown_name(curve.name),
            "unit": unit,
            "top": _HEIGHTS,
            "strides": np.diff(
                (curve.positions[changed] / unit).round().astype(int), prepend=0
            ).tolist(),
            "heights": heights[changed].tolist(),
            "scale": [[height, shown_name(text)] for height, text in curve.scale.items()],
        }

    def _sections(self) -> list[Json]:
        parts = sections(self.ruler)
        kept = sampled_runs(np.array([part.left for part in parts]), 0, self.width, self.columns)
        return [parts[index]._asdict() for index in kept]

    def _gaps(self) -> Json:
        lengths = self.ruler.gap_lengths
        kept = np.sort(np.argsort(-lengths, kind="stable")[: self.columns])
        return {
            "left": self._rounded(self.ruler.rights[kept]),
            "right": self._rounded(self.ruler.lefts[kept + 1]),
            "duration": [duration(length) for length in lengths[kept]],
        }


def _unless_next_follows(ends: Iterable[object], kept: Ints) -> list[object]:
    """None for each run that ends where the next one kept begins."""
    followed = np.diff(kept, append=-1) == 1
    return [None if same else end for end, same in zip(ends, followed, strict=True)]


def _names(names: Sequence[str]) -> str:
    return shown_name(listed(names, 3), 400)
