"""Topics that are received long after their stamps, so that their changes are found late."""

from collections.abc import Iterator, Sequence

import numpy as np

from episodes._arrays import SECOND, Times
from episodes._phrases import some_of
from episodes._readers.ros.channels.timing import OTHER_CLOCK
from episodes._readers.ros.channels.topic import TopicReader

_NOTICEABLE = SECOND // 2
_MIN_MESSAGES = 10


def lag_notes(topics: Sequence[TopicReader], received: Times) -> Iterator[str]:
    """`topics` are those that gave channels. A delay that all of them share moves nothing."""
    delays = {topic.name: _delay(topic, received) for topic in topics}
    known = {name: delay for name, delay in delays.items() if delay is not None}
    # Topics with no stamps are taken to arrive at once, but only if no stamps say otherwise.
    unstamped = [0.0 for t in topics if not t.fields.stamps and len(t.numbers) >= _MIN_MESSAGES]
    others = [*known.values(), *unstamped] if len(known) == 1 else list(known.values())
    lags = {name: delay - _usual(delay, others) for name, delay in known.items()}
    late = [name for name, lag in lags.items() if lag >= _NOTICEABLE]
    if late:
        listed = some_of(f"{name} lags by {lags[name] / SECOND:.1f} s" for name in late)
        yield f"{listed} between stamp and receipt; --clock header goes by the stamps"


def _usual(delay: float, delays: Sequence[float]) -> float:
    """That of a prompt topic on the same clock. Stamps ahead of the receive time are forecasts."""
    near = [each for each in delays if abs(each - delay) <= OTHER_CLOCK]
    return min((each for each in near if abs(each) < _NOTICEABLE), default=min(near))


def _delay(topic: TopicReader, received: Times) -> float | None:
    """The median, in nanoseconds; None unless the stamps keep pace with the receive times."""
    parts = [(received[part.rows] - part.values)[part.values > 0] for part in topic.fields.stamps]
    if sum(map(len, parts)) < _MIN_MESSAGES:
        return None
    low, median, high = np.percentile(np.concatenate(parts), [25, 50, 75])
    return float(median) if high - low < _NOTICEABLE else None
