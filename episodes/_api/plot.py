"""`episodes.plot`."""

from pathlib import Path

from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.keywords import AnyPath, RedrawKeywords
from episodes._api.result import Result
from episodes._errors import SettingsError
from episodes._pipeline.chosen_channels import ChannelChoice
from episodes._reporting.redrawing import Request, redraw
from episodes._results.scoring import score_run
from episodes._settings.options import PLOT
from episodes._settings.settings import Settings


@documented(PLOT)
def plot(
    result: Result | AnyPath, output: AnyPath | None = None, **options: Unpack[RedrawKeywords]
) -> list[Path]:
    """Write a result's timelines and report again, as `episodes plot` does. Returns the files.

    `result` is a `Result`, or the folder that holds one, which is then the default `output`. For a
    Matplotlib figure, see `Result.plot`.
    """
    if not isinstance(result, Result):
        output, result = output or result, Result.load(result)
    if output is None:
        raise SettingsError("give `output`: a folder, or the name of a figure")
    # Given as a keyword, since a config file's `output` is where `segment` writes.
    settings = Settings.resolve({**options, "output": output}, PLOT)
    settings = settings.with_defaults(**result._settings.given)
    run = result._at(settings.get("scale"))._run
    scores = score_run(run, settings.tolerance, settings.matching)
    run = run.with_camera(settings.get("camera"))
    channels = settings.get("channels")
    choice = ChannelChoice(channels, run, result._in_memory) if channels else None
    return list(redraw(run, scores, settings.share(Request, prepare=choice)))
