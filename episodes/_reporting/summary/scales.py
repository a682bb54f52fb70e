"""How many episodes each scale has, and how long they typically last."""

from collections import Counter
from dataclasses import dataclass, field

from episodes._methods.types import SCALES, Scale
from episodes._reporting.layout.ruler import Ruler
from episodes._results.run import LogResult


@dataclass
class ScaleTally:
    """Logs without a clock count only where no log has one, as steps do not add to seconds."""

    clocked: bool = False
    recorded: float = 0
    """Seconds, gaps left out; or steps."""
    episodes: Counter[Scale] = field(default_factory=Counter)

    def add(self, result: LogResult) -> None:
        found = result.segmentation
        episodes = Counter({scale: len(found.at_scale(scale).boundaries) + 1 for scale in SCALES})
        self.merge(ScaleTally(result.axis.clocked, Ruler.of(result.axis).length, episodes))

    def merge(self, other: "ScaleTally") -> None:
        if other.clocked and not self.clocked:
            self.clocked, self.recorded, self.episodes = True, 0, Counter()
        if other.clocked == self.clocked:
            self.recorded += other.recorded
            self.episodes.update(other.episodes)

    @property
    def lengths(self) -> dict[Scale, float]:
        """The mean length of an episode, which is what `--length` sets."""
        return {scale: self.recorded / count for scale, count in self.episodes.items()}
