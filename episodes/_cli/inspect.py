"""`episodes inspect`."""

import json
from pathlib import Path
from typing import Any

import click

import episodes
from episodes._cli.inspect_text import inspection_lines
from episodes._cli.messages import echo, tell_notes
from episodes._cli.options import PATH, with_options
from episodes._settings.options import INSPECT


@click.command("inspect")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print a list with an object for each log.")
@click.option("--all", "in_full", is_flag=True, help="List everything, however long that is.")
@with_options(*INSPECT)
def command(paths: tuple[Path, ...], as_json: bool, in_full: bool, **options: Any) -> None:
    """Show what is in logs, and what would be used.

    Lists topics, rates, channels, likely label channels, and all that is left out with the reason.
    Long lists are summed up, unless --all or --json is given.
    """
    inspections = episodes.inspect(paths, progress=True, **options)
    if as_json:
        click.echo(json.dumps(inspections, indent=2))
    else:
        echo(*inspection_lines(inspections, in_full=in_full))
    tell_notes("ignored", [(each.name, each.reason) for each in inspections.ignored])
