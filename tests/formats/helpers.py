import numpy as np

from episodes._export import export
from tests.export.test_clips import run_of
from tests.readers.helpers import read_one


def channels(log):
    return {channel.name: channel for channel in log.channels}


def listed(channel):
    if channel.categories is None:
        return channel.values
    return np.array([[*channel.categories, None][code] for code in channel.values])


def used(log):
    """The channels that are not left out by default."""
    return {c.name for c in log.channels if not (c.meaning and c.meaning.left_out)}


def clips_of(path, folder):
    """The files of the log cut at 30 % and 70 % of its steps."""
    return export(run_of(path), "clips", folder)


def read_clips(path, folder):
    return [read_one(clip) for clip in clips_of(path, folder)]
