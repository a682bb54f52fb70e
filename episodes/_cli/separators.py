"""`episodes separators`."""

import json
from pathlib import Path
from typing import Any

import click

import episodes
from episodes._cli.options import PATH, with_options
from episodes._phrases import printable
from episodes._settings.options import SEPARATORS


@click.command("separators")
@click.argument("file", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--split", is_flag=True, help="Print each word or episode: start, end and symbols.")
@click.option("--plot", metavar="FILE", type=PATH, help="Draw the learning curve: png, svg or pdf.")
@with_options(*SEPARATORS)
def command(file: Path, as_json: bool, split: bool, plot: Path | None, **options: Any) -> None:
    """Learn a text's separators, or a log's idle states.

    They are listed in the order learned, each with the share of the description length it saves.
    """
    if as_json and split:
        raise episodes.SettingsError("give --json or --split, not both")
    found = episodes.separators(file, plot=plot, **options)
    if as_json:
        click.echo(json.dumps(found.to_dict(), indent=2))
    elif split:
        rows = zip(found.spans.tolist(), found.tokens, strict=True)
        click.echo("\n".join(f"{start}\t{end}\t{printable(word)}" for (start, end), word in rows))
    else:
        episodes.show(found)
