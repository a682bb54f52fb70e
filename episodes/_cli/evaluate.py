"""`episodes evaluate`."""

import json
from pathlib import Path

import click

from episodes._cli.messages import finish
from episodes._cli.options import PATH, with_options
from episodes._settings.options import INSPECT, LABELS, SCALE, SCORING


@click.command("evaluate")
@click.argument("found", type=PATH)
@click.argument("logs", metavar="[LOG]...", nargs=-1, type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the scores as in scores.json.")
@with_options(LABELS, SCALE, *SCORING, *INSPECT)
def command(found: Path, logs: tuple[Path, ...], as_json: bool, **options: object) -> None:
    """Score saved or foreign boundaries against labels.

    FOUND is a folder that `segment` wrote, or another tool's boundaries: a list of times, an
    interval file, or a folder of such files. For those, also give each LOG that they belong to.
    """
    from rich.console import Console

    from episodes._api.evaluate import scores_and_failures
    from episodes._reporting.terminal import print_scores

    scores, failures = scores_and_failures(found, logs or None, None, options)
    if as_json:
        click.echo(json.dumps(scores.to_dict(), indent=2))
    else:
        print_scores(scores, Console())
    finish(failures)
