"""The model of one group of like logs. It holds data only, so it can be stored and sent."""

from dataclasses import dataclass, field

from episodes._methods.auto.detector import Panel
from episodes._methods.auto.kinds import Catalogue
from episodes._methods.encoding.encoder import Encoding
from episodes._methods.sequence.methods import Learned
from episodes._methods.taught.experts import Lesson
from episodes._span import Span


@dataclass(frozen=True, eq=False)
class GroupModel:
    method: str
    """`auto`, or the key of one of the papers' methods."""
    channels: tuple[str, ...]
    """The channels that it listens to."""
    kinds: dict[str, str] = field(default_factory=dict)
    """Each kind's description, commonest first. The kinds of a text are its words."""
    length: Span | None = None
    count: int | None = None
    encoding: Encoding | None = None
    learned: Learned | None = None
    """The statistics of one of the papers' methods."""
    panel: Panel | None = None
    """The experts of `auto`; None where the logs showed no change."""
    catalogue: Catalogue | None = None
    names: tuple[str, ...] = ()
    """What the catalogue's kinds are called. Teaching changes `kinds`, not these."""
    step_seconds: tuple[float, float] | None = None
    """The shortest and the longest step among the logs with a clock that it was learned from."""
    lesson: Lesson | None = None
