"""`--streams hash` for the default method: collapse all channels into one categorical channel."""

from dataclasses import replace

from episodes._log import Channel
from episodes._methods.encoding.encoder import Encoding
from episodes._timeline.timeline import Timeline


def hashed(timeline: Timeline, encoding: Encoding) -> Timeline:
    """The log as one channel that has a category for each state vector."""
    symbols = encoding.apply(timeline).symbols
    if not len(symbols):
        return replace(timeline, channels=())
    categories = tuple(map(str, range(symbols.max() + 1)))
    channel = Channel("state vector", timeline.axis.times, symbols[0], categories)
    return replace(timeline, channels=(channel,))
