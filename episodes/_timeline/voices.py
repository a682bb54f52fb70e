"""How much say each channel has, so that a wide array counts as one channel."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from episodes._arrays import Floats
from episodes._log import Channel
from episodes._timeline.interpretation.arrays import summarised_array


def voice_shares(channels: Sequence[Channel]) -> Floats:
    """Each channel's share of one vote: 1, but the summaries of one array share theirs."""
    voices = [summarised_array(channel) or channel.name for channel in channels]
    sizes = Counter(voices)
    return np.array([1 / sizes[voice] for voice in voices])
