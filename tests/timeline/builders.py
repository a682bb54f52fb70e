import numpy as np

from episodes._arrays import SECOND
from episodes._log import Channel, Log
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions

START = 1_700_000_000 * SECOND


def stamps(seconds):
    return START + np.round(np.asarray(seconds, dtype=float) * SECOND).astype(np.int64)


def channel(name, times, values):
    values = np.asarray(values)
    if values.dtype.kind != "U":
        return Channel(name, times, values)
    categories, codes = np.unique(values, return_inverse=True)
    return Channel(name, times, codes, tuple(categories.tolist()))


def log_of(*channels):
    return Log("run", channels, sum(len(c.times) for c in channels), clock="time")


def table(seconds=None, **columns):
    """A log with one clock, at 10 Hz unless its times are given."""
    rows = len(next(iter(columns.values())))
    times = stamps(np.arange(rows) / 10 if seconds is None else seconds)
    return log_of(*(channel(name, times, values) for name, values in columns.items()))


def topic(name, seconds, values=None):
    values = noise(len(seconds)) if values is None else values
    return channel(name, stamps(seconds), values)


def built(log, withhold=(), **options):
    return build_timeline(log, TimelineOptions(**options), withhold)


def values_of(timeline):
    return {each.name: each.values for each in timeline.channels}


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(size=size)
