"""`episodes evaluate`."""

import json
from pathlib import Path
from typing import Any

import click

import episodes
from episodes._cli.options import PATH, with_options
from episodes._settings.options import EVALUATE


@click.command("evaluate")
@click.argument("found", type=PATH)
@click.argument("logs", metavar="[LOG]...", nargs=-1, type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the scores as in scores.json.")
@with_options(*EVALUATE)
def command(found: Path, logs: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Score saved or foreign boundaries against labels.

    FOUND is a folder that `segment` wrote, or another tool's boundaries: a list of times, an
    interval file, or a folder of such files. For those, also give each LOG that they belong to.
    """
    scores = episodes.evaluate(found, log=logs or None, **options)
    if as_json:
        click.echo(json.dumps(scores.to_dict(), indent=2))
    else:
        episodes.show(scores)
