"""`episodes segment`."""

from pathlib import Path

import click

from episodes._cli.messages import complain, tell_notes
from episodes._cli.options import PATH, with_options
from episodes._settings.options import SCORING, SEGMENT


@click.command("segment")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@with_options(*SEGMENT)
def command(paths: tuple[Path, ...], **options: object) -> None:
    """Cut logs into episodes.

    PATH is a log, or a folder that is searched for logs. The output folder (episodes-out, unless
    -o names another) gets episodes.csv, a timeline for each log and report.html.
    """
    from rich.console import Console

    from episodes import segment
    from episodes._reporting.terminal import print_summary
    from episodes._settings.settings import Settings

    settings = Settings.resolve(options, SEGMENT)
    settings = settings.with_defaults(output=Path("episodes-out"), cache=True, progress=True)
    result = segment(paths, **settings.given)
    tell_notes("ignored", [(each.name, each.reason) for each in result._ignored])
    tell_notes("warning", [(log, note) for log, notes in result.notes.items() for note in notes])
    for option in SCORING:
        if options[option.name] is not None and result.scores is None:
            complain("warning", f"{option.flag} has no effect without --labels")
    print_summary(result._run, result.scores, Console(), result._digest)
    main_file = "report.html" if settings.get("plots", True) else "episodes.csv"
    click.echo(f"Results are in {settings.get('output')}; start with {main_file}.")
