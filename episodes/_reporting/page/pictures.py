"""A picture from the camera for each episode, within a bound on the report's size."""

import base64
import io
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from PIL import Image

from episodes._arrays import Times
from episodes._errors import InputError
from episodes._readers.options import ReadOptions
from episodes._readers.ros.camera import pictures_near
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.summary.digest import episode_edges
from episodes._reporting.wording import shown_name
from episodes._results.run import LogResult

MAX_BYTES = 5_000_000
_SIDE = 200
_USUAL_BYTES = 8000
_MIN_PER_LOG = 12
"""Many bags share the room from the first on, rather than get one picture each."""


@dataclass
class Album:
    reading: ReadOptions
    logs: int
    """How many are still to come."""
    room: int = MAX_BYTES

    def pictures(self, result: LogResult, ruler: Ruler) -> dict[str, Any] | None:
        """None for a log without a camera, or one that is gone or has changed."""
        share = min(max(self.room // self.logs, _MIN_PER_LOG * _USUAL_BYTES), self.room)
        self.logs -= 1
        if not (result.source and share >= _USUAL_BYTES):
            return None
        wanted = _times(result, ruler, share // _USUAL_BYTES)
        try:
            found = pictures_near(result.source, self.reading, wanted.tolist(), side=_SIDE)
            if found:
                result.check_source()
        except (InputError, OSError):
            return None
        if found is None:
            return None
        jpegs = {
            time: jpeg
            for time, jpeg in zip(found.times, found.jpegs, strict=True)
            if jpeg and time is not None and result.axis.times[0] <= time < result.axis.end
        }
        urls = _within(share, ((time, _url(jpeg)) for time, jpeg in jpegs.items()))
        if not urls:
            return None
        self.room -= sum(map(len, urls.values()))
        times = sorted(urls)
        width, height = Image.open(io.BytesIO(jpegs[times[0]])).size
        return {
            "topic": shown_name(found.topic),
            "aspect": width / height,
            "at": ruler.place(np.array(times)).round(6).tolist(),
            "urls": [urls[time] for time in times],
        }


def _times(result: LogResult, ruler: Ruler, count: int) -> Times:
    """The middles of episodes, the most wanted first: the longest, and the fine scale's last.

    A fine episode that holds the middle of a default one needs no picture of its own.
    """
    steps = np.empty(0, np.int64)
    for scale in ("default", "fine"):
        edges = episode_edges(result.at_scale(scale))
        covered = np.searchsorted(edges, steps, side="right") - 1
        order = np.argsort(-np.diff(edges), kind="stable")
        order = order[~np.isin(order, covered)]
        steps = np.append(steps, (edges[order] + edges[order + 1]) // 2)
    return ruler.times(steps[:count])


def _url(jpeg: bytes) -> str:
    return "data:image/jpeg;base64," + base64.b64encode(jpeg).decode()


def _within(size: int, urls: Iterable[tuple[int, str]]) -> dict[int, str]:
    kept = {}
    for time, url in urls:
        if len(url) <= size:
            kept[time], size = url, size - len(url)
    return kept
