"""Drawing a saved result again: which logs, and into which files."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from episodes._errors import SettingsError
from episodes._evaluation.scores import Scores
from episodes._files import atomic_text, safe_name
from episodes._locks import locked
from episodes._ownership import refuse_unlike
from episodes._reporting.layout.view import OutOfRangeError
from episodes._reporting.marked import MARKS, marked_text
from episodes._reporting.report import write_report
from episodes._reporting.timeline import SUFFIXES, save_timeline
from episodes._reporting.verdicts import tolerances
from episodes._reporting.wording import listed
from episodes._results.outcome import Outcome, Run


@dataclass(frozen=True)
class Request:
    output: Path
    log: tuple[str, ...] = ()
    start: float | None = None
    end: float | None = None
    plot_format: str | None = None
    scale: str | None = None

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
        write_report(run, scores, request.output)
        yield request.output
        return
    if request.suffix == ".txt":
        yield _text(run.outcomes[_choose(run.outcomes, request)[0]], request.output)
        return
    yield from _timelines(run, scores, request)
    if not (request.suffix or request.log or request.scale or request.is_ranged):
        write_report(run, scores, request.output / "report.html")
        yield request.output / "report.html"


def _check(request: Request) -> None:
    if request.suffix not in ("", *SUFFIXES, ".html", ".txt"):
        raise SettingsError("--output: give a folder, or a .png, .svg, .pdf, .html or .txt file")
    if request.suffix == ".txt" and request.is_ranged:
        raise SettingsError("--start and --end are for timelines; a .txt file has the whole text")
    if request.suffix == ".html" and (request.log or request.is_ranged):
        raise SettingsError("--log, --start and --end choose timelines; a report has every log")


def _text(outcome: Outcome, path: Path) -> Path:
    if outcome.symbols is None:
        raise SettingsError(f"--output: a .txt file is for a text, and {outcome.log} is not one")
    if outcome.source and path.resolve() in outcome.source.files:
        raise SettingsError(f"--output: {path} is the text itself")
    refuse_unlike(path, "a marked text", "|".join(map(re.escape, MARKS)).encode())
    with atomic_text(path) as file:
        file.write(marked_text(outcome) + "\n")
    return path


def _timelines(run: Run, scores: Scores | None, request: Request) -> Iterator[Path]:
    """Logs that have nothing in the range are passed over, unless none has."""
    chosen, by_log = _choose(run.outcomes, request), tolerances(scores)
    refusals = []
    for outcome in (run.outcomes[index] for index in chosen):
        path = _path(outcome, request)
        try:
            save_timeline(
                outcome,
                path,
                kinds=run.kinds,
                tolerance=by_log.get(outcome.log),
                matching=scores.matching if scores else "one-to-one",
                start=request.start,
                end=request.end,
            )
        except OutOfRangeError as error:
            refusals.append(str(error))
        else:
            yield path
    if refusals and len(refusals) == len(chosen):
        raise SettingsError(refusals[0])


def _choose(outcomes: Sequence[Outcome], request: Request) -> list[int]:
    names = [outcome.log for outcome in outcomes]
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


def _path(outcome: Outcome, request: Request) -> Path:
    """A range or another scale gets a name of its own, so that the log's usual timeline stays."""
    if request.suffix:
        return request.output
    ends = ("" if time is None else f"{time:.15g}" for time in (request.start, request.end))
    part = ".{}to{}".format(*ends) if request.is_ranged else ""
    if request.scale not in (None, "default"):
        part = f".{request.scale}{part}"
    name = f"{safe_name(outcome.log)}{part}.{request.plot_format or 'png'}"
    return request.output / "timelines" / name
