"""`episodes segment`."""

from pathlib import Path

import click

import episodes
from episodes._cli.messages import complain, tell_notes
from episodes._cli.options import PATH, with_defaults, with_options
from episodes._settings.options import SCORING, SEGMENT


@click.command("segment")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@with_options(*SEGMENT)
def command(paths: tuple[Path, ...], **options: object) -> None:
    """Cut logs into episodes.

    PATH is a log, or a folder that is searched for logs. The output folder (episodes-out, unless
    -o names another) gets episodes.csv, a timeline for each log and report.html.
    """
    given = with_defaults(options, SEGMENT, output=Path("episodes-out"), cache=True, progress=True)
    result = episodes.segment(paths, **given)
    tell_notes("ignored", [(each.name, each.reason) for each in result.ignored])
    tell_notes("warning", [(log, note) for log, notes in result.notes.items() for note in notes])
    for option in SCORING:
        if options[option.name] is not None and result.scores is None:
            complain("warning", f"{option.flag} has no effect without --labels")
    episodes.show(result)
    main_file = "report.html" if given.get("plots", True) else "episodes.csv"
    click.echo(f"Results are in {given['output']}; start with {main_file}.")
