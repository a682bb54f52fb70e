"""`episodes plot`."""

from pathlib import Path

import click

from episodes._cli.options import PATH, with_options
from episodes._settings import values
from episodes._settings.options import CHANNELS, FIGURE, OPTIONS, SCALE, SCORING, Option
from episodes._span import parse_moment

_OPTIONS = (
    Option(
        "output",
        values.path,
        "PATH",
        "A folder, or one .png, .svg, .pdf or .html file; .txt for a marked text.",
    ),
    Option("log", values.several(values.text), "GLOB", "Only these logs.", repeatable=True),
    Option("start", parse_moment, "TIME", "From here, such as 90, 90s or 2min."),
    Option("end", parse_moment, "TIME", "To here."),
    SCALE,
    CHANNELS,
    FIGURE,
    OPTIONS["plot_format"],
    OPTIONS["camera"],
    *SCORING,
)


@click.command("plot")
@click.argument("folder", metavar="DIR", type=PATH)
@with_options(*_OPTIONS)
def command(folder: Path, config: str | None, **options: object) -> None:
    """Draw a saved result again, without segmenting.

    DIR is the folder that `segment` wrote. Its timelines and report are drawn there, unless -o
    names another place. With --log, --scale, --figure, --start or --end, only figures are. Times
    are read off the figure's axis, or from episodes.csv.
    """
    from episodes._pipeline.chosen_channels import ChannelChoice
    from episodes._reporting.redrawing import Request, redraw
    from episodes._results.folder import load_run, run_at_scale
    from episodes._results.scoring import score_run
    from episodes._settings.settings import Settings

    run = load_run(folder)
    # A config file's `output` is where `segment` writes, and says nothing of figures.
    output = options.pop("output")
    settings = Settings.resolve({**options, "config": config}, _OPTIONS[1:])
    settings = settings.with_defaults(**Settings.of_result(run.settings).given)
    run = run_at_scale(run, settings.get("scale"))
    scores = score_run(run, settings.tolerance, settings.matching)
    run = run.with_camera(settings.get("camera"))
    choice = ChannelChoice(settings.get("channels"), run) if settings.get("channels") else None
    request = settings.share(Request, output=output or folder, prepare=choice)
    for path in redraw(run, scores, request):
        click.echo(path)
