"""`episodes.segment`."""

from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import AnySource
from episodes._api.keywords import AnyPath, SegmentKeywords
from episodes._api.model import Model
from episodes._api.result import Result
from episodes._api.segmenting import segment_with
from episodes._settings.options import SEGMENT


@documented(SEGMENT)
def segment(
    source: AnySource, *, model: Model | AnyPath | None = None, **options: Unpack[SegmentKeywords]
) -> Result:
    """Cut logs into episodes.

    `source` is a file or folder, a `Log`, a table (pandas, polars, pyarrow or a dict of columns),
    an array or a text; or a list of them.
    The keywords are the options of `episodes segment`. The usual ones:

        length="5s"     how long an episode typically lasts; a number means steps
        labels="state"  a channel, an interval file or a label for each step, to score against
        model=model     a `Model` or its file, applied in place of learning from these logs
        output="out"    a folder for the tables, timelines and report

    Nothing is written without `output`. A log that cannot be used is named in a
    `SkippedLogWarning` and in `Result.failures`; if none can be, `InputError` is raised.
    """
    return segment_with(source, model._fitted if isinstance(model, Model) else model, options)
