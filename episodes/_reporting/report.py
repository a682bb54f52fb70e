"""report.html: one file that needs no network. Its size is bounded, whatever the run's."""

import base64
import hashlib
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from episodes._evaluation.scores import LogScore, Scores
from episodes._files import atomic_text
from episodes._reporting.layout.bands import episode_band
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.marked import marked_text
from episodes._reporting.page.charts import strip
from episodes._reporting.page.payload import pack
from episodes._reporting.page.rendering import summary_context, templates
from episodes._reporting.summary.digest import Digest, digest_of
from episodes._reporting.summary.score_rows import Crosstab
from episodes._reporting.summary.unusual import Unusual, unusual_episodes
from episodes._reporting.verdicts import judge
from episodes._reporting.wording import listed
from episodes._results.outcome import Outcome, Run

MAX_LOGS = 1000
"""The first so many are listed, and any later one with an unusual episode."""
_TIMELINE_BYTES = 15_000_000
_MAX_BYTES_PER_LOG = 600_000
_STRIP_COLUMNS = 100_000
_MARKED_SYMBOLS = 1500
_TRANSITION_KINDS = 16
_TRANSITION_GROUPS = 10
_NAMES_PER_REASON = 25
_SCRIPTS = ("svg.js", "ticks.js", "drawing.js", "tooltip.js", "viewer.js", "logs.js")


@dataclass(frozen=True)
class _Entry:
    """One log in the list."""

    index: int
    outcome: Outcome
    length: float
    score: LogScore | None
    strip: Mapping[str, str]
    text: str
    packed: Markup


def write_report(run: Run, scores: Scores | None, path: Path) -> None:
    """Goes through the outcomes twice, and holds one at a time."""
    digest = digest_of(run)
    unusual = unusual_episodes(digest.kinds.values())
    indices = sorted({*range(min(digest.logs, MAX_LOGS)), *(u.sighting.log_index for u in unusual)})
    script = "\n".join(map(_source, _SCRIPTS))
    page = templates().get_template("report.html")
    pieces = page.generate(
        summary_context(run, scores, digest),
        entries=_entries(run, scores, indices, unusual),
        listed=len(indices),
        unusual=unusual,
        transitions=_transitions(digest),
        failures=[(failure.name, failure.reason) for failure in run.failures[:MAX_LOGS]],
        left_out=_left_out_by_reason(digest),
        settings={
            k: json.dumps(v, ensure_ascii=False, default=str) for k, v in run.settings.items()
        },
        version=version("robot-episodes"),
        style=Markup(_source("report.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    with atomic_text(path) as file:
        file.writelines(pieces)


def _entries(
    run: Run, scores: Scores | None, indices: Sequence[int], unusual: Sequence[Unusual]
) -> Iterator[_Entry]:
    by_log = {score.log: score for score in scores.logs} if scores else {}
    for index in indices:
        outcome = run.outcomes[index]
        ruler, score = Ruler.of(outcome.axis), by_log.get(outcome.log)
        found = judge(outcome, score.tolerance, scores.matching) if score and scores else None
        wanted = [u.sighting.episode for u in unusual if u.sighting.log_index == index]
        budget = min(_TIMELINE_BYTES // len(indices), _MAX_BYTES_PER_LOG)
        columns = min(_STRIP_COLUMNS // len(indices), 480)
        yield _Entry(
            index=index,
            outcome=outcome,
            length=ruler.length,
            score=score,
            strip=strip(episode_band(outcome, run.kinds), ruler, columns),
            text=marked_text(outcome, _MARKED_SYMBOLS),
            packed=Markup(pack(outcome, run.kinds, found, budget, wanted)),
        )


def _transitions(digest: Digest) -> list[Crosstab]:
    """A square table for each group, where a kind that follows itself lies on the diagonal."""
    totals: Counter[str] = Counter()
    for (before, _), count in digest.transitions.items():
        totals[before] += count
    tables = []
    for group in sorted({kind.group for kind in digest.kinds.values()})[:_TRANSITION_GROUPS]:
        kinds = {name: kind for name, kind in digest.kinds.items() if kind.group == group}
        names = [kind.name for kind in replace(digest, kinds=kinds).commonest(_TRANSITION_KINDS)]
        rows = {name: [digest.transitions[name, after] for after in names] for name in names}
        tables.append(Crosstab(names, rows, totals, whole=len(names) == len(kinds)))
    return [table for table in tables if any(map(any, table.rows.values()))]


def _left_out_by_reason(digest: Digest) -> list[tuple[str, str]]:
    by_reason: dict[str, list[str]] = {}
    for skipped, logs in digest.left_out.most_common():
        where = f" ({logs:,})" if logs < digest.logs else ""
        by_reason.setdefault(skipped.reason, []).append(skipped.name + where)
    return [(reason, listed(names, _NAMES_PER_REASON)) for reason, names in by_reason.items()]


def _source(name: str) -> str:
    return (files("episodes._reporting.page") / "templates" / name).read_text(encoding="utf-8")
