"""report.html: one file that needs no network. Its size is bounded, whatever the run's."""

import base64
import hashlib
import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from episodes._evaluation.scores import Scores
from episodes._files import atomic_text
from episodes._methods.types import SCALES, Scale
from episodes._readers.source import Source
from episodes._reporting.page.commands import commands_for
from episodes._reporting.page.entries import Prepare, entries
from episodes._reporting.page.payload import paint_fields
from episodes._reporting.page.rendering import summary_context, templates
from episodes._reporting.palette import WITHOUT_KIND, Paint, further_paints, kind_paints
from episodes._reporting.summary.digest import Digest
from episodes._reporting.summary.score_rows import Crosstab
from episodes._reporting.summary.unsure import Unsure, least_sure
from episodes._reporting.summary.unusual import unusual_episodes
from episodes._reporting.wording import listed, shown_name
from episodes._results.folder import skim
from episodes._results.run import Run

MAX_LOGS = 1000
"""The first so many are listed, and any later one that the page links to."""
_TRANSITION_KINDS = 16
_TRANSITION_GROUPS = 10
_NAMES_PER_REASON = 25
_SCRIPTS = (
    *("elements", "wording", "spans", "store", "key", "names", "log", "ticks", "lanes"),
    *("drawing", "cursor", "path", "labelling", "label_file", "editor", "details", "legend"),
    *("channels", "gestures", "viewer", "logs", "toolbar"),
)
"""Joined into one module, in which each may use those before it."""


@dataclass
class _Survey:
    """What one pass over the logs finds."""

    digests: dict[Scale, Digest] = field(default_factory=dict)
    """Of the default scale, and of any other that differs from it."""
    unsure: list[Unsure] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    taught: bool = False
    has_signals: bool = False
    id: str = ""
    """Stands for the episodes, which the user's renamed kinds belong to."""


def write_report(
    run: Run, scores: Scores | None, path: Path, prepare: Prepare | None = None
) -> None:
    """Goes through the results twice, and holds one at a time."""
    survey = _survey(run)
    digests, digest = survey.digests, survey.digests["default"]
    unusual = {scale: unusual_episodes(own.kinds.values()) for scale, own in digests.items()}
    links = {
        scale: [(each.sighting.log_index, each.sighting.episode) for each in found]
        for scale, found in unusual.items()
    }
    links["default"] += [(each.log_index, each.episode) for each in survey.unsure]
    linked = {log for pairs in links.values() for log, _ in pairs}
    indices = sorted({*range(min(digest.logs, MAX_LOGS)), *linked})
    described = {name: k.description for own in digests.values() for name, k in own.kinds.items()}
    paints = {k: paint for k, paint in kind_paints(run.kinds, described).items() if k in described}
    script = "\n".join(_source(f"scripts/{name}.js") for name in _SCRIPTS)
    page = templates().get_template("report.html")
    pieces = page.generate(
        summary_context(run, scores, digest),
        digests=digests,
        paints=paints,
        kind_ids={name: number for number, name in enumerate(paints)},
        further_paints=further_paints(paints.values()),
        for_script=_for_script(run, survey, described, paints),
        entries=entries(run, scores, indices, links, prepare),
        listed=len(indices),
        labelling=survey.has_signals,
        taught=survey.taught,
        unsure=survey.unsure,
        unusual=unusual,
        transitions={scale: _transitions(own) for scale, own in digests.items()},
        failures=[(failure.name, failure.reason) for failure in run.failures[:MAX_LOGS]],
        left_out=_left_out_by_reason(digest),
        notes=_notes_by_text(digest),
        subject=listed([Path(given).name or given for given in run.inputs], 3),
        settings={name: _setting(value) for name, value in run.settings.items()},
        version=version("robot-episodes"),
        style=Markup(_source("templates/report.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    with atomic_text(path) as file:
        file.writelines(pieces)


def _survey(run: Run) -> _Survey:
    survey, key = _Survey({scale: Digest() for scale in SCALES}), hashlib.sha256()
    for index, result in enumerate(skim(run.results)):
        found = result.segmentation
        for scale, digest in survey.digests.items():
            digest.add(result.at_scale(scale), run.kinds)
        survey.unsure = least_sure(survey.unsure, result, index)
        survey.taught |= found.certainty is not None
        survey.has_signals |= result.symbols is None
        if result.source and not run.inputs:
            survey.sources.append(result.source)
        key.update(ascii((result.log, result.axis.end, found.kinds)).encode())
        key.update(found.boundaries.tobytes())
    usual = survey.digests["default"].episodes
    digests = {s: d for s, d in survey.digests.items() if s == "default" or d.episodes != usual}
    return replace(survey, digests=digests, id=key.hexdigest()[:16])


def _for_script(
    run: Run, survey: _Survey, described: Mapping[str, str], paints: Mapping[str, Paint]
) -> str:
    kinds = [
        {"id": str(number), "name": name, "description": shown_name(described[name], 400)}
        | {"paint": paint_fields(paint)}
        for number, (name, paint) in enumerate(paints.items())
    ]
    return json.dumps(
        {
            "id": survey.id,
            "scales": list(survey.digests),
            "kinds": kinds,
            "taught": survey.taught,
            "labelling": survey.has_signals,
            "labelPaints": [paint_fields(paint) for paint in further_paints(paints.values())],
            "plainPaints": [paint_fields(paint) for paint in WITHOUT_KIND],
            "commands": asdict(commands_for(run, survey.sources)),
        }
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


def _notes_by_text(digest: Digest) -> list[tuple[str, str]]:
    by_text: dict[str, list[str]] = {}
    for log, note in digest.notes:
        by_text.setdefault(note, []).append(log)
    return [(listed(logs, 3), note) for note, logs in by_text.items()]


def _setting(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _source(name: str) -> str:
    return files("episodes._reporting.page").joinpath(name).read_text(encoding="utf-8")
