"""`episodes.read`."""

from typing_extensions import Unpack

from episodes._api.documenting import documented
from episodes._api.inputs import AnySource, one_log
from episodes._api.keywords import ReadKeywords
from episodes._log import Log
from episodes._settings.options import READING
from episodes._settings.settings import Settings


@documented(READING)
def read(source: AnySource, **options: Unpack[ReadKeywords]) -> Log:
    """Decode one log into named channels, each with its own times.

    `include` and `exclude` choose channels or topics; only those are decoded. Raises `InputError`
    if the source is no log, or holds several.
    """
    return one_log(source, Settings.resolve(options, READING))
