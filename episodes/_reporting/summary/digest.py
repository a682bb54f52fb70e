"""A run's totals, gathered one log at a time."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints, Times
from episodes._log import Skipped
from episodes._phrases import counted
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.summary.kinds import EXTREMES, KindTally, Sighting
from episodes._reporting.summary.scales import ScaleTally
from episodes._reporting.wording import duration
from episodes._results.folder import skim
from episodes._results.run import LogResult, Run

_MAX_LEFT_OUT = 5000
_MAX_NOTES = 200


@dataclass
class Digest:
    logs: int = 0
    episodes: int = 0
    lengths: Counter[bool] = field(default_factory=Counter)
    """Seconds of the logs with a clock under True, steps of the others under False."""
    kinds: dict[str, KindTally] = field(default_factory=dict)
    first_logs: dict[int, str] = field(default_factory=dict)
    """By group."""
    scales: dict[int, ScaleTally] = field(default_factory=dict)
    """By group."""
    transitions: Counter[tuple[str, str]] = field(default_factory=Counter)
    left_out: Counter[Skipped] = field(default_factory=Counter)
    """From how many logs."""
    notes: list[tuple[str, str]] = field(default_factory=list)
    """The first few of the `noted`, each after its log's name."""
    noted: int = 0
    first_index: int = 0
    """Of its first log in the run, where it is the digest of a part."""

    def add(self, result: LogResult, described: Mapping[str, str]) -> None:
        """Count one more log. Kinds stay in the order of `described`."""
        edges, ruler, known = episode_edges(result), Ruler.of(result.axis), len(self.kinds)
        durations = np.diff(ruler.recorded(edges))
        if result.symbols is None:
            _add_kinds(self, result, ruler.readings(edges), durations, described)
        notes = [(result.log, note) for note in result.notes]
        self._remark(dict.fromkeys(result.skipped, 1), notes, len(notes))
        self.first_logs.setdefault(result.group, result.log)
        self.scales.setdefault(result.group, ScaleTally()).add(result)
        self.lengths[result.axis.clocked] += durations.sum()
        self.episodes += len(durations)
        self.logs += 1
        if len(self.kinds) > known:
            self._order_kinds(described)

    def merge(self, later: "Digest", described: Mapping[str, str]) -> None:
        """Count the logs of the run's next part, as if each had been added."""
        self.logs += later.logs
        self.episodes += later.episodes
        self.lengths.update(later.lengths)
        self.transitions.update(later.transitions)
        self.first_logs = self.first_logs | later.first_logs | self.first_logs
        for group, tally in later.scales.items():
            self.scales.setdefault(group, ScaleTally()).merge(tally)
        for name, kind in later.kinds.items():
            if self.kinds.setdefault(name, kind) is not kind:
                self.kinds[name].merge(kind)
        self._order_kinds(described)
        self._remark(later.left_out, later.notes, later.noted)

    def _order_kinds(self, described: Mapping[str, str]) -> None:
        order = dict.fromkeys([*described, *self.kinds])
        self.kinds = {name: self.kinds[name] for name in order if name in self.kinds}

    def _remark(
        self, left_out: Mapping[Skipped, int], notes: list[tuple[str, str]], noted: int
    ) -> None:
        for skipped, logs in left_out.items():
            if len(self.left_out) < _MAX_LEFT_OUT or skipped in self.left_out:
                self.left_out[skipped] += logs
        self.notes += notes[: _MAX_NOTES - len(self.notes)]
        self.noted += noted

    @property
    def typical_length(self) -> str:
        """The mean length of an episode; empty where logs with and without a clock are mixed."""
        if len(self.lengths) != 1:
            return ""
        ((clocked, total),) = self.lengths.items()
        return duration(total / self.episodes, clocked)

    @property
    def length(self) -> str:
        return " and ".join(duration(total, clocked) for clocked, total in self.lengths.items())

    @property
    def headline(self) -> str:
        kinds = f" of {counted(len(self.kinds), 'kind')}" if self.kinds else ""
        length = f" ({self.length})" if self.logs else ""
        return f"{counted(self.episodes, 'episode')}{kinds} in {counted(self.logs, 'log')}{length}"

    def commonest(self, count: int) -> list[KindTally]:
        """The kinds with the most episodes, in the run's order."""
        kept = dict(
            Counter({name: k.episodes for name, k in self.kinds.items()}).most_common(count)
        )
        return [kind for name, kind in self.kinds.items() if name in kept]

    def share(self, kind: KindTally) -> float:
        """Of the time recorded in the kind's own group of logs."""
        return kind.total / sum(k.total for k in self.kinds.values() if k.group == kind.group)


def digest_of(run: Run) -> Digest:
    digest = Digest()
    for result in skim(run.results):
        digest.add(result, run.kinds)
    return digest


def episode_edges(result: LogResult) -> Ints:
    """Episode i runs from step `edges[i]` to `edges[i + 1]`."""
    return np.concatenate([[0], result.segmentation.boundaries, [len(result.axis)]]).astype(int)


def _add_kinds(
    digest: Digest,
    result: LogResult,
    starts: Times,
    durations: Floats,
    described: Mapping[str, str],
) -> None:
    kinds = result.segmentation.kinds
    digest.transitions.update(pairwise(kinds))
    members: dict[str, list[int]] = {}
    for episode in np.argsort(durations[: len(kinds)], kind="stable").tolist():
        members.setdefault(kinds[episode], []).append(episode)
    for name, by_duration in members.items():
        extremes = [
            Sighting(
                duration=float(durations[episode]),
                log_index=digest.first_index + digest.logs,
                episode=episode,
                log=result.log,
                start=int(starts[episode]),
                whole=0 < episode < len(kinds) - 1,
            )
            # Two spare, as the first and the last episode cannot count as short.
            for episode in sorted({*by_duration[: EXTREMES + 2], *by_duration[-EXTREMES:]})
        ]
        new = KindTally(name, described.get(name, ""), result.group, result.axis.clocked)
        digest.kinds.setdefault(name, new).add(durations[by_duration], extremes)
