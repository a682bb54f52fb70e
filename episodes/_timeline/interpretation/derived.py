"""A channel that is worked out from recorded ones, and takes their place in the timeline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from episodes._arrays import Floats
from episodes._log import Channel
from episodes._meaning import Meaning


@dataclass(frozen=True, eq=False)
class Derived:
    channel: Channel
    sources: tuple[str, ...]

    @classmethod
    def of(
        cls, sources: Sequence[Channel], name: str, values: Floats, meaning: Meaning
    ) -> "Derived":
        """It has the times and the topic of its first source."""
        meaning = replace(meaning, derived=True)
        channel = Channel(name, sources[0].times, values, None, sources[0].topic, meaning)
        return cls(channel, tuple(source.name for source in sources))
