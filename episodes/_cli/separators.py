"""`episodes separators`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from episodes._cli.options import PATH, with_options
from episodes._errors import SettingsError
from episodes._settings.options import OPTIONS, READING

if TYPE_CHECKING:
    from episodes._api.separators import Separators


@click.command("separators")
@click.argument("file", type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--split", is_flag=True, help="Print each word or episode: start, end and symbols.")
@click.option("--plot", metavar="FILE", type=PATH, help="Draw the learning curve: png, svg or pdf.")
@with_options(*READING, OPTIONS["rate"], OPTIONS["levels"])
def command(file: Path, as_json: bool, split: bool, plot: Path | None, **options: Any) -> None:
    """Learn a text's separators, or a log's idle states.

    They are listed in the order learned, each with the share of the description length it saves.
    """
    from episodes._api.separators import separators
    from episodes._reporting.wording import printable

    if as_json and split:
        raise SettingsError("give --json or --split, not both")
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise SettingsError(f"--plot: {plot} does not end in .png, .svg or .pdf")
    found = separators(file, **options)
    if plot:
        from episodes._files import atomic

        with atomic(plot) as draft:
            found.plot().savefig(draft)
    if as_json:
        click.echo(json.dumps(found.to_dict(), indent=2))
    elif split:
        rows = zip(found.spans.tolist(), found.tokens, strict=True)
        click.echo("\n".join(f"{start}\t{end}\t{printable(word)}" for (start, end), word in rows))
    else:
        _print_table(found)


def _print_table(found: "Separators") -> None:
    from episodes._api.separators import shown

    if not found.separators:
        click.echo("No separator shortens the description.")
        return
    click.echo(f"order   saves  {'precision  recall  ' if found.precision else ''}separator")
    for i, (separator, gain) in enumerate(zip(found.separators, found.gains, strict=True)):
        scores = ""
        if found.precision and found.recall:
            scores = f"{found.precision[i]:9.3f}  {found.recall[i]:6.3f}  "
        click.echo(f"{i + 1:5}  {gain:6.2%}  {scores}{shown(separator)}")
