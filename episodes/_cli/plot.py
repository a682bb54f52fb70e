"""`episodes plot`."""

from pathlib import Path
from typing import Any

import click

import episodes
from episodes._cli.options import PATH, with_options
from episodes._settings.options import PLOT


@click.command("plot")
@click.argument("folder", metavar="DIR", type=PATH)
@with_options(*PLOT)
def command(folder: Path, **options: Any) -> None:
    """Draw a saved result again, without segmenting.

    DIR is the folder that `segment` wrote. Its timelines and report are drawn there, unless -o
    names another place. With --log, --scale, --figure, --start or --end, only figures are. Times
    are read off the figure's axis, or from episodes.csv.
    """
    for path in episodes.plot(folder, **options):
        click.echo(path)
