"""The summary that closes a command. Its length does not grow with the number of logs."""

from collections.abc import Iterable, Sequence

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from episodes._evaluation.scores import LogScore, Scores
from episodes._phrases import counted, printable
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.marked import marked_text
from episodes._reporting.palette import kind_paints
from episodes._reporting.summary.digest import Digest, digest_of
from episodes._reporting.summary.score_rows import (
    MEASURES,
    crosstab,
    score_details,
    score_rows,
    taught_warning,
)
from episodes._reporting.wording import (
    duration,
    leading_clauses,
    listed,
    percent,
    shortened,
    shown_name,
)
from episodes._results.run import Run

_ROWS = 10
_TEXTS = 3
_SYMBOLS = 400
_NAME = 60
_KIND_FIGURES = 26
"""The width of a row in the table of kinds, but for the name and the description."""
_KIND_HEADING = 12


def print_summary(
    run: Run, scores: Scores | None, console: Console, digest: Digest | None = None
) -> None:
    digest = digest or digest_of(run)
    _line(console, digest.headline, "bold")
    _print_scales(digest, console)
    _print_logs(run, scores, console)
    if len(run.groups) > 1:
        _print_groups(run, digest, console)
    if digest.kinds:
        _print_kinds(run, digest, console)
    if scores:
        console.print()
        _print_pooled(scores, console)
    if run.failures:
        names = listed([failure.name for failure in run.failures], _ROWS)
        console.print()
        _line(console, f"{counted(len(run.failures), 'input')} could not be used: {names}", "red")
    console.print()


def print_scores(scores: Scores, console: Console) -> None:
    """Pooled, then log by log, then kinds against labels."""
    _print_pooled(scores, console)
    if len(scores.logs) > 1:
        logs = scores.logs if len(scores.logs) <= 2 * _ROWS else _worst(scores)
        rows = [
            (log.log, *(f"{x:.3f}" for x in (log.precision, log.recall, log.random.f1)), _f1(log))
            for log in logs
        ]
        _table(console, ("log", ">precision", ">recall", ">random F1", "F1"), rows)
        _rest(console, len(scores.logs) - len(logs), "with a higher F1")
    _print_kinds_against_labels(scores, console)


def _print_kinds_against_labels(scores: Scores, console: Console) -> None:
    """Kinds go across, as their names are the shorter."""
    widest = min(max(map(len, scores.kinds_against_labels), default=0), _KIND_HEADING)
    fitting = max((console.width - 24) // (max(widest, 4) + 2), 2)
    table = crosstab(scores.kinds_against_labels, rows=fitting, columns=2 * _ROWS)
    if not table.rows:
        return
    shares = [
        [percent(steps / table.totals[kind]) if steps else "" for steps in row]
        for kind, row in table.rows.items()
    ]
    header = ["label's share of kind", *(f">{shortened(k, _KIND_HEADING)}" for k in table.rows)]
    _table(console, header, zip(table.columns, *shares, strict=True))
    if not table.whole:
        _line(console, "These are the commonest kinds and labels.", "dim")


def _print_pooled(scores: Scores, console: Console) -> None:
    _line(console, f"Scores against the labels of {counted(len(scores.logs), 'log')}", "bold")
    _line(console, f"Tolerance: {scores.tolerance_text}")
    rows = [(name, *cells) for name, cells in score_rows(scores).items()]
    _table(console, ("boundaries", *(f">{measure}" for measure in MEASURES)), rows)
    _line(console, score_details(scores))
    if scores.taught:
        _line(console, taught_warning(scores), "yellow")


def _print_scales(digest: Digest, console: Console) -> None:
    tallies = sorted(digest.scales.items())[:_ROWS]
    for group, tally in tallies:
        lengths = {scale: duration(mean, tally.clocked) for scale, mean in tally.lengths.items()}
        others = ", ".join(
            f"{scale}: {lengths[scale]} ({counted(tally.episodes[scale], 'episode')})"
            if tally.episodes[scale] != tally.episodes["default"]
            else f"{scale}: the same"
            for scale in ("fine", "coarse")
        )
        where = f" in group {group + 1}" if len(digest.scales) > 1 else ""
        _line(console, f"Typical length{where}: {lengths['default']}; {others}")
    if any(len(set(tally.episodes.values())) > 1 for _, tally in tallies):
        hint = "scales.csv has all three; plot, export and evaluate take --scale fine or coarse."
        _line(console, hint, "dim")


def _print_logs(run: Run, scores: Scores | None, console: Console) -> None:
    f1s = {log.log: _f1(log) for log in scores.logs} if scores else {}
    grouped = len(run.groups) > 1
    rows, texts = [], []
    for result in run.results[:_ROWS]:
        length = duration(Ruler.of(result.axis).length, result.axis.clocked)
        row = [result.log, length, f"{len(result.segmentation.boundaries) + 1:,}"]
        rows.append(row + [str(result.group + 1)] * grouped + [f1s.get(result.log, "")])
        if result.symbols:
            texts.append((result.log, marked_text(result, _SYMBOLS)))
    if len(rows) > 1:
        header = ["log", ">length", ">episodes"] + [">group"] * grouped + ["F1" if f1s else ""]
        _table(console, header, rows)
        _rest(console, len(run.results) - len(rows), "in episodes.csv")
    for log, text in texts[:_TEXTS]:
        console.print()
        _line(console, log, "bold")
        _line(console, text)


def _print_groups(run: Run, digest: Digest, console: Console) -> None:
    rows = [
        (
            str(index + 1),
            f"{group.logs:,}",
            f"{len(group.channels):,}",
            digest.first_logs.get(index, ""),
        )
        for index, group in enumerate(run.groups[:_ROWS])
    ]
    _table(console, ("group", ">logs", ">channels", "first log"), rows)
    _rest(console, len(run.groups) - len(rows), "groups")
    _line(console, "Logs with like channels form a group, which has its own kinds.", "dim")


def _print_kinds(run: Run, digest: Digest, console: Console) -> None:
    paints = kind_paints(run.kinds, digest.kinds)
    room = console.width - max(map(len, digest.kinds)) - _KIND_FIGURES
    rows = []
    for kind in digest.commonest(_ROWS + 2):
        name = Text(shown_name(kind.name, _NAME))
        if console.is_terminal and console.encoding.startswith("utf"):
            name = Text.assemble(("■ ", paints[kind.name].colour), name)
        median = duration(kind.quantile(0.5), kind.clocked)
        rows.append((name, f"{kind.episodes:,}", median, leading_clauses(kind.description, room)))
    _table(console, ("kind", ">episodes", ">median", "what sets it apart"), rows)
    _rest(console, len(digest.kinds) - len(rows), "in kinds.csv")


def _worst(scores: Scores) -> list[LogScore]:
    return sorted(scores.logs, key=lambda log: log.f1)[:_ROWS]


def _f1(log: LogScore) -> str:
    return f"{log.f1:.3f}{' (taught)' if log.taught else ''}"


def _table(console: Console, header: Sequence[str], rows: Iterable[Sequence[str | Text]]) -> None:
    """A heading that begins with `>` aligns its column to the right."""
    columns = [
        Column(
            _text(name.removeprefix(">")),
            justify="right" if name.startswith(">") else "left",
            overflow="fold",
        )
        for name in header
    ]
    table = Table(*columns, box=None, pad_edge=False, header_style="dim")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, Text) else _text(cell) for cell in row))
    console.print()
    console.print(table)


def _rest(console: Console, count: int, where: str) -> None:
    if count > 0:
        _line(console, f"and {count:,} more {where}", "dim")


def _line(console: Console, text: str, style: str = "") -> None:
    console.print(Text(printable(text), style), soft_wrap=True)


def _text(text: str) -> Text:
    """As `Text`, a name is never read as markup or as an emoji code."""
    return Text(shown_name(text))
