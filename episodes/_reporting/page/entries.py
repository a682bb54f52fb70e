"""The report's list of logs, each with its share of the page's size."""

import contextlib
import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from episodes._evaluation.scores import LogScore, Scores
from episodes._methods.types import Scale
from episodes._reporting.layout.bands import episode_band
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.view import NothingToDrawError
from episodes._reporting.marked import marked_text
from episodes._reporting.page.charts import strip
from episodes._reporting.page.payload import ScaleView, pack
from episodes._reporting.page.pictures import Album
from episodes._reporting.verdicts import judge
from episodes._results.run import LogResult, Run
from episodes._settings.settings import Settings

_TIMELINE_BYTES = 15_000_000
_MAX_BYTES_PER_LOG = 4_000_000
_STRIP_COLUMNS = 100_000
_MARKED_SYMBOLS = 1500

Links = Mapping[Scale, Sequence[tuple[int, int]]]
"""For each scale that the page has, the (log, episode) numbers that its tables link to."""
Prepare = Callable[[LogResult], LogResult]
"""Changes a log's result before it is drawn, such as which channels it shows."""


@dataclass(frozen=True)
class Entry:
    index: int
    result: LogResult
    name: str
    """The log's exact name, in JSON."""
    key: str
    """Stands for the recording, so that the browser finds its labels from any report on it."""
    length: float
    score: LogScore | None
    episodes: Mapping[Scale, int]
    strips: Mapping[Scale, Mapping[str, Mapping[str, str]]]
    text: str
    packed: Markup


def entries(
    run: Run, scores: Scores | None, indices: Sequence[int], links: Links, prepare: Prepare | None
) -> Iterator[Entry]:
    """Holds one result at a time."""
    by_log = {score.log: score for score in scores.logs} if scores else {}
    album = Album(Settings.of_result(run.settings).reading, len(indices))
    with_camera = run.settings.get("camera", True)
    for index in indices:
        result = run.results[index]
        key = _key(result)
        if prepare:
            with contextlib.suppress(NothingToDrawError):
                result = prepare(result)
        ruler, score = Ruler.of(result.axis), by_log.get(result.log)
        scaled = {scale: result.at_scale(scale) for scale in links}
        views = {
            scale: ScaleView(
                judge(own, score.tolerance, scores.matching) if score and scores else None,
                [episode for log, episode in links[scale] if log == index],
            )
            for scale, own in scaled.items()
        }
        budget = min(_TIMELINE_BYTES // len(indices), _MAX_BYTES_PER_LOG)
        columns = min(_STRIP_COLUMNS // len(indices), 480)
        channels = len(run.groups[result.group].channels) if run.groups else 0
        pictures = album.pictures(result, ruler) if with_camera else None
        yield Entry(
            index=index,
            result=result,
            name=json.dumps(result.log),
            key=key,
            length=ruler.length,
            score=score,
            episodes={s: len(own.segmentation.boundaries) + 1 for s, own in scaled.items()},
            strips={
                scale: strip(episode_band(own, run.kinds), ruler, columns)
                for scale, own in scaled.items()
            },
            text=marked_text(result, _MARKED_SYMBOLS),
            packed=Markup(pack(result, run.kinds, views, budget, channels, pictures)),
        )


def _key(result: LogResult) -> str:
    """It outlasts a move of the file. A log in memory has no checksum, so its values serve."""
    source, axis = result.source, result.axis
    key = hashlib.sha256(ascii((int(axis.times[0]), axis.end)).encode())
    if source:
        content = result.checksum or str(source.path)
        key.update(ascii((content, source.path.name, source.part)).encode())
    else:
        key.update(ascii(result.log).encode())
        for trace in sorted((*result.traces, *result.other_traces), key=lambda t: t.name)[:1]:
            key.update(trace.values.tobytes())
    return key.hexdigest()[:16]
