"""`episodes fit`."""

from pathlib import Path

import click

import episodes
from episodes._cli.messages import tell_notes
from episodes._cli.options import PATH, with_defaults, with_options
from episodes._settings.options import FIT


@click.command("fit")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@with_options(*FIT)
def command(paths: tuple[Path, ...], **options: object) -> None:
    """Learn a model from logs, and save it.

    `episodes segment --model` then cuts other logs alike and gives them the same kinds. With
    --labels, the model is taught which changes count and what the kinds are called. -o names
    the model's file.
    """
    given = with_defaults(options, FIT, cache=True, progress=True)
    if "output" not in given:
        raise episodes.SettingsError("name the model's file, as in -o robot.model")
    model = episodes.fit(paths, **given)
    tell_notes("warning", [(x.name, f"not taught from: {x.reason}") for x in model.unlabelled])
    episodes.show(model)
    click.echo(f"The model is in {given['output']}.")
