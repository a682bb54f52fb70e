"""What a run found: all that tables, figures, the report and exports are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from episodes._arrays import Floats, Ints
from episodes._checksums import log_checksum
from episodes._errors import InputError
from episodes._evaluation.labels import Labels
from episodes._log import Skipped
from episodes._methods.types import Scale, Segmentation
from episodes._readers.source import Source
from episodes._timeline.timeline import Axis


@dataclass(frozen=True, eq=False)
class Trace:
    """A channel thinned for drawing, its extremes kept. Each value holds until the next."""

    name: str
    steps: Ints
    values: Floats
    categories: tuple[str, ...] | None = None
    short_name: str = ""
    unit: str = ""
    thinned: bool = False
    """Whether changes between the extremes were dropped."""

    @property
    def title(self) -> str:
        return self.short_name or self.name


@dataclass(frozen=True, eq=False)
class PathTrace:
    """A `Track` thinned for drawing: the position in metres at each of `steps`, or NaN."""

    name: str
    axes: tuple[str, str]
    steps: Ints
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class LogResult:
    """One log's result."""

    log: str
    axis: Axis
    segmentation: Segmentation
    traces: tuple[Trace, ...] = ()
    """The channels to show: the most telling, best first."""
    symbols: tuple[str, ...] | None = None
    """A text's letters or tokens, one for each step."""
    labels: Labels | None = None
    taught: bool = False
    """Whether the model was taught from this log's labels."""
    source: Source | None = None
    group: int = 0
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()
    other_traces: tuple[Trace, ...] = ()
    """Further channels, which the user may choose to see."""
    path: PathTrace | None = None
    checksum: str = ""
    """Of the source's files when they were segmented. Empty in a version 1 result."""
    origin: int | None = None
    """When the whole log began, if only a range of it was segmented."""

    def check_source(self) -> None:
        """Call this before reading the log again. Raises InputError if it is gone or changed."""
        if self.source is None:
            return
        if not self.source.path.exists():
            raise InputError(self.source.path, "is no longer there, and the log itself is needed")
        if self.checksum and log_checksum(self.source.files) != self.checksum:
            cause = "has changed since it was segmented; segment it again"
            raise InputError(self.source.path, cause)

    def at_scale(self, scale: Scale) -> "LogResult":
        """The same log with that scale as its only one."""
        return replace(self, segmentation=self.segmentation.at_scale(scale))


@dataclass(frozen=True)
class Group:
    """Logs with like channels, which share a model."""

    logs: int
    channels: tuple[str, ...]
    method: str = ""
    """The one that cut them. Empty in a version 1 result."""


@dataclass(frozen=True, eq=False)
class Run:
    """The results of all logs. `results` may load each from disk as it is asked for."""

    results: Sequence[LogResult]
    kinds: Mapping[str, str] = field(default_factory=dict)
    """Each kind's description, by name."""
    groups: tuple[Group, ...] = ()
    failures: tuple[Skipped, ...] = ()
    settings: Mapping[str, object] = field(default_factory=dict)
    """The options in force, as a config file would give them."""
    inputs: tuple[str, ...] = ()
    """The files and folders that were given, as absolute paths."""
    withheld: tuple[str, ...] = ()
    """The channels that held labels, the run's or the model's, and so were no inputs."""

    def with_camera(self, shown: bool | None) -> "Run":
        """Whether its report has camera pictures. None leaves that as it was set for the run."""
        return self if shown is None else replace(self, settings={**self.settings, "camera": shown})
