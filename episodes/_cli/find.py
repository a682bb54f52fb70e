"""`episodes find`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

import episodes
from episodes._cli.messages import echo, tell_notes
from episodes._cli.options import PATH, with_defaults, with_options
from episodes._cli.tables import aligned
from episodes._settings.options import FIND

if TYPE_CHECKING:
    import pandas as pd

_MAX_ROWS = 20
_MAX_CHANNELS = 4


@click.command("find")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@with_options(*FIND)
def command(paths: tuple[Path, ...], **options: object) -> None:
    """Find the stretches of logs that are like one example.

    PATH is a log, a folder of logs, or a folder that `segment` wrote, which stands for its logs.
    The output folder (episodes-found, unless -o names another) gets matches.csv and matches.html.

    \b
    episodes find logs/ --like monday.bag --start 12s --end 15s
    episodes find episodes-out --like monday.bag --episode 7
    """
    given = with_defaults(options, FIND, output=Path("episodes-found"), cache=True, progress=True)
    matches = episodes.find(paths, **given)
    about = matches.attrs
    tell_notes("ignored", list(about["ignored"].items()))
    tell_notes("warning", [(log, note) for log, notes in about["notes"].items() for note in notes])
    example = about["example"]
    echo(f"Like {example['log']} from {example['start']:.3f} to {example['end']:.3f}")
    channels = list(about["channels"].items())[:_MAX_CHANNELS]
    echo("Set apart by " + ", ".join(f"{name} ({share:.0%})" for name, share in channels))
    echo("", *_lines(matches), "")
    main_file = "matches.html" if given.get("plots", True) else "matches.csv"
    echo(f"Results are in {given['output']}; start with {main_file}.")


def _lines(matches: "pd.DataFrame") -> list[str]:
    if matches.empty:
        return ["No log has room for a match."]
    rows = [
        (str(rank), log, *(f"{number:.3f}" for number in numbers))
        for rank, (log, *numbers) in enumerate(matches.to_numpy()[:_MAX_ROWS], 1)
    ]
    rest = [f"  and {len(matches) - len(rows):,} more"] if len(matches) > len(rows) else []
    return [*aligned([("", *matches.columns), *rows], numbers=(0, 2, 3, 4, 5)), *rest]
