"""`episodes inspect`."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from episodes._cli.messages import finish, tell_notes
from episodes._cli.options import PATH, with_options
from episodes._settings.options import INSPECT

if TYPE_CHECKING:
    from episodes._pipeline.inspection import Inspection


@click.command("inspect")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object for each log.")
@with_options(*INSPECT)
def command(paths: tuple[Path, ...], as_json: bool, **options: object) -> None:
    """Show what is in logs, and what would be used.

    Lists topics, rates, channels, likely label channels, and all that is left out with the reason.
    """
    from episodes._pipeline.inputs import find_inputs
    from episodes._pipeline.inspection import inspect_each
    from episodes._reporting.wording import printable
    from episodes._settings.settings import Settings

    settings = Settings.resolve(options, INSPECT).with_defaults(progress=True)
    inputs = find_inputs(paths, settings)
    inspections, failures = inspect_each(inputs, settings)
    if as_json:
        click.echo(json.dumps(inspections, indent=2))
    else:
        click.echo("\n\n".join("\n".join(map(printable, _lines(each))) for each in inspections))
    tell_notes("ignored", [(each.name, each.reason) for each in inputs.ignored])
    finish(failures)


def _lines(log: "Inspection") -> Iterator[str]:
    yield log["log"]
    yield from _columns(_overview(log))
    sections: dict[str, Sequence[Sequence[str]]] = {
        "Topics": [
            (topic["name"], topic["type"], f"{topic['records']:,}", _hertz(topic["rate"]))
            for topic in log["topics"]
        ],
        "Channels": [(c["name"], c["type"], _hertz(c["rate"])) for c in log["channels"]],
        "Left out": [(each["name"], each["reason"]) for each in log["skipped"]],
        "Likely labels, for --labels": [(name,) for name in log["likely_labels"]],
        "Notes": [(note,) for note in log["notes"]],
    }
    for title, rows in sections.items():
        if rows:
            yield f"{title} ({len(rows)})"
            yield from _columns(rows)


def _overview(log: "Inspection") -> list[tuple[str, str]]:
    rows = [
        ("format", log["format"]),
        ("records", f"{log['records']:,}"),
        ("clock", log["clock"] or "none"),
    ]
    start, end = log["start"], log["end"]
    if log["clock"] and start is not None and end is not None:
        rows.append(("span", f"{end - start:,.3f} s, from {start:.3f} to {end:.3f}"))
    if log["steps"]:
        rows.append(("steps", f"{log['steps']:,}"))
    if log["gaps"]:
        rows.append(("gaps", f"{log['gaps']:,}"))
    return rows


def _hertz(rate: float | None) -> str:
    return "" if rate is None else f"{rate:g} Hz"


def _columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Aligned, but never wrapped or cut: names are there to be copied and searched for."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
