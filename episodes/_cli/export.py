"""`episodes export`."""

from pathlib import Path

import click

import episodes
from episodes._cli.messages import echo
from episodes._cli.options import PATH, with_defaults, with_options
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
    output = output or folder / "export"
    format = format or output.suffix[1:].lower()
    if format not in FORMATS:
        raise episodes.SettingsError(f"give --format: one of {', '.join(FORMATS)}")
    result, given = episodes.Result.load(folder), with_defaults(options, [SCALE])
    for path in result.export(format, output, kinds=kinds, logs=logs, errors="warn", **given):
        echo(str(path))
