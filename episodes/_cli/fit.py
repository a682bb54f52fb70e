"""`episodes fit`."""

from pathlib import Path

import click

from episodes._cli.messages import tell_notes
from episodes._cli.options import PATH, with_options
from episodes._errors import SettingsError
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
    from episodes import fit
    from episodes._reporting.wording import printable
    from episodes._settings.settings import Settings

    settings = Settings.resolve(options, FIT).with_defaults(cache=True, progress=True)
    if settings.get("output") is None:
        raise SettingsError("name the model's file, as in -o robot.model")
    model = fit(paths, **settings.given)
    tell_notes("warning", [(x.name, f"not taught from: {x.reason}") for x in model._unlabelled])
    for number, group in enumerate(model._fitted.groups, 1):
        click.echo(
            f"Group {number}: logs {group.logs} (taught from {len(group.taught)}), "
            f"channels {len(group.model.channels)}, kinds {len(group.model.kinds)}"
        )
        for kind, description in group.model.kinds.items():
            click.echo(printable(f"  {kind}: {description}"))
    click.echo(f"The model is in {settings.get('output')}.")
