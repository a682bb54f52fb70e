"""`episodes export`."""

from pathlib import Path

import click

from episodes._cli.messages import finish
from episodes._cli.options import PATH, with_options
from episodes._errors import InputError, SettingsError
from episodes._settings.options import SCALE

FORMATS = ("json", "parquet", "audacity", "plotjuggler", "mcap", "bag", "clips")
"""The keys of `EXPORTS`, which is too heavy to import for `--help`."""


@click.command("export")
@click.argument("folder", metavar="DIR", type=PATH)
@click.option(
    "--format",
    type=click.Choice(FORMATS, case_sensitive=False),
    help="What to write. Default: the extension of -o.",
)
@click.option("-o", "--output", type=PATH, help="A folder, or one file. Default: DIR/export.")
@click.option("--kind", "kinds", metavar="KIND", multiple=True, help="Only this kind. Repeatable.")
@click.option("--log", "logs", metavar="GLOB", multiple=True, help="Only these logs. Repeatable.")
@with_options(SCALE)
def command(
    folder: Path,
    format: str | None,
    output: Path | None,
    kinds: tuple[str, ...],
    logs: tuple[str, ...],
    **options: object,
) -> None:
    """Write a saved result in another tool's format.

    DIR is a folder that `segment` wrote. Each file written is printed.

    \b
    json, parquet  the episodes of all logs, with exact times
    audacity       labels that --labels reads back
    plotjuggler    a CSV with a row for each step
    mcap, bag      a sidecar to open beside the log in Foxglove
    clips          each episode cut out of its log, messages unchanged
    """
    from episodes._export import export
    from episodes._log import Skipped
    from episodes._reporting.wording import printable
    from episodes._results.folder import load_run, run_at_scale
    from episodes._settings.settings import Settings

    output = output or folder / "export"
    format = format or output.suffix[1:].lower()
    if format not in FORMATS:
        raise SettingsError(f"give --format: one of {', '.join(FORMATS)}")
    errors: list[InputError] = []
    run = run_at_scale(load_run(folder), Settings.resolve(options, [SCALE]).get("scale"))
    for path in export(run, format, output, kinds, logs, errors.append):
        click.echo(printable(str(path)))
    finish([Skipped(error.source, error.cause) for error in errors])
