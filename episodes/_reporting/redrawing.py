"""Drawing a saved result again: which logs, and into which files."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from episodes._errors import SettingsError
from episodes._evaluation.scores import Scores
from episodes._files import atomic_text, safe_name
from episodes._locks import locked
from episodes._ownership import refuse_unlike
from episodes._reporting.layout.view import NothingToDrawError
from episodes._reporting.marked import MARKS, marked_text
from episodes._reporting.page.entries import Prepare
from episodes._reporting.report import write_report
from episodes._reporting.timeline import SUFFIXES, save_timeline
from episodes._reporting.verdicts import tolerances
from episodes._reporting.wording import listed
from episodes._results.run import LogResult, Run


@dataclass(frozen=True)
class Request:
    output: Path
    log: tuple[str, ...] = ()
    start: float | None = None
    end: float | None = None
    plot_format: str | None = None
    scale: str | None = None
    figure: str = "timeline"
    prepare: Prepare | None = None

    @property
    def is_for_figures_only(self) -> bool:
        return bool(self.log) or self.is_ranged or self.figure != "timeline"

    @property
    def is_ranged(self) -> bool:
        return self.start is not None or self.end is not None

    @property
    def suffix(self) -> str:
        """Empty for a folder."""
        return "" if self.output.is_dir() else self.output.suffix.lower()


def redraw(run: Run, scores: Scores | None, request: Request) -> Iterator[Path]:
    """Yield each file as it is written."""
    _check(request)
    with locked(request.output, shared=True):
        yield from _redraw(run, scores, request)


def _redraw(run: Run, scores: Scores | None, request: Request) -> Iterator[Path]:
    if request.suffix == ".html":
        write_report(run, scores, request.output, request.prepare)
        yield request.output
        return
    if request.suffix == ".txt":
        yield _text(run.results[_choose(run.results, request)[0]], request.output)
        return
    yield from _figures(run, scores, request)
    if not (request.suffix or request.scale or request.is_for_figures_only):
        write_report(run, scores, request.output / "report.html", request.prepare)
        yield request.output / "report.html"


def _check(request: Request) -> None:
    if request.suffix not in ("", *SUFFIXES, ".html", ".txt"):
        raise SettingsError("--output: give a folder, or a .png, .svg, .pdf, .html or .txt file")
    if request.suffix == ".txt" and request.is_ranged:
        raise SettingsError("--start and --end are for timelines; a .txt file has the whole text")
    if request.suffix == ".html" and request.is_for_figures_only:
        raise SettingsError(
            "--log, --figure, --start and --end are for figures; a report has every log"
        )
    if request.figure == "path" and (request.prepare or request.suffix == ".txt"):
        raise SettingsError("--figure path has no channels, and is a .png, .svg or .pdf file")


def _text(result: LogResult, path: Path) -> Path:
    if result.symbols is None:
        raise SettingsError(f"--output: a .txt file is for a text, and {result.log} is not one")
    if result.source and path.resolve() in result.source.files:
        raise SettingsError(f"--output: {path} is the text itself")
    refuse_unlike(path, "a marked text", "|".join(map(re.escape, MARKS)).encode())
    with atomic_text(path) as file:
        file.write(marked_text(result) + "\n")
    return path


def _figures(run: Run, scores: Scores | None, request: Request) -> Iterator[Path]:
    """Logs that lack what is to be drawn are passed over, unless all do."""
    chosen, by_log = _choose(run.results, request), tolerances(scores)
    shared: dict[str, Any] = {"kinds": run.kinds, "start": request.start, "end": request.end}
    matching = scores.matching if scores else "one-to-one"
    refusals = []
    for result in (run.results[index] for index in chosen):
        path = _path(result, request)
        try:
            if request.figure == "path":
                from episodes._reporting.path_figure import save_path  # It needs Matplotlib.

                save_path(result, path, **shared)
            else:
                prepared = request.prepare(result) if request.prepare else result
                tolerance = by_log.get(result.log)
                save_timeline(prepared, path, tolerance=tolerance, matching=matching, **shared)
        except NothingToDrawError as error:
            refusals.append(str(error))
        else:
            yield path
    if refusals and len(refusals) == len(chosen):
        raise SettingsError(refusals[0])


def _choose(results: Sequence[LogResult], request: Request) -> list[int]:
    names = [result.log for result in results]
    chosen = set() if request.log else set(range(len(names)))
    for pattern in request.log:
        # A name with brackets is not a pattern for itself.
        found = [names.index(pattern)] if pattern in names else _matches(names, pattern)
        if not found:
            raise SettingsError(f"--log: {pattern!r} matches none of {listed(names, 5)}")
        chosen.update(found)
    if request.suffix and len(chosen) != 1:
        raise SettingsError(
            f"--output: a {request.suffix} file holds one log; "
            f"choose with --log among {listed([names[index] for index in sorted(chosen)], 5)}"
        )
    return sorted(chosen)


def _matches(names: Sequence[str], pattern: str) -> list[int]:
    """By the whole name, or by the name without its folders."""
    return [
        index
        for index, name in enumerate(names)
        if fnmatchcase(name, pattern) or fnmatchcase(name.rpartition("/")[2], pattern)
    ]


def _path(result: LogResult, request: Request) -> Path:
    """A range, another scale or the path gets a name of its own: the usual timeline stays."""
    if request.suffix:
        return request.output
    ends = ("" if time is None else f"{time:.15g}" for time in (request.start, request.end))
    part = ".{}to{}".format(*ends) if request.is_ranged else ""
    if request.scale not in (None, "default"):
        part = f".{request.scale}{part}"
    if request.figure != "timeline":
        part = f".{request.figure}{part}"
    name = f"{safe_name(result.log)}{part}.{request.plot_format or 'png'}"
    return request.output / "timelines" / name
