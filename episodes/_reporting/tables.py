"""episodes.csv, scales.csv, kinds.csv and scores.json."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from episodes._cells import cell
from episodes._evaluation.scores import Scores
from episodes._evaluation.times import seconds_text
from episodes._files import atomic_text
from episodes._methods.types import SCALES
from episodes._reporting.summary.digest import Digest
from episodes._results.episodes import Episodes, episodes_of
from episodes._results.folder import skim
from episodes._results.run import LogResult, Run
from episodes._results.table import COLUMNS, columns_of, joined, seconds

if TYPE_CHECKING:
    import pandas as pd

Map = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
_LOGS_AT_ONCE = 8


@dataclass
class _KindTotal:
    episodes: int = 0
    logs: int = 0
    nanoseconds: int = 0

    def __add__(self, other: "_KindTotal") -> "_KindTotal":
        nanoseconds = self.nanoseconds + other.nanoseconds
        return _KindTotal(self.episodes + other.episodes, self.logs + other.logs, nanoseconds)


@dataclass
class _Tabulated:
    """A few logs' share of the tables."""

    episodes: list[str]
    scales: list[str]
    totals: dict[str, _KindTotal]
    digest: Digest


def step_table(results: Iterable[LogResult]) -> "pd.DataFrame":
    import pandas as pd

    tables = []
    for result in results:
        episodes, times = episodes_of(result), result.axis.times
        numbers = np.repeat(np.arange(len(episodes)), episodes.stop_steps - episodes.first_steps)
        columns = {
            "log": result.log,
            "time": seconds(times, result.axis.clocked),
            "episode": numbers,
            "kind": np.array(episodes.kinds, dtype=object)[numbers],
            "votes": result.segmentation.votes,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True).astype({"log": "category", "kind": "category"})


def episode_table(results: Iterable[LogResult]) -> "pd.DataFrame":
    import pandas as pd

    tables = [pd.DataFrame(columns_of(result)) for result in results]
    if not tables:
        return pd.DataFrame(columns=list(COLUMNS)).astype(COLUMNS)
    return pd.concat(tables, ignore_index=True)


def write_tables(run: Run, scores: Scores | None, folder: Path, map: Map = map) -> Digest:
    """Returns the run's digest, from the same pass. Without scores, an earlier run's are removed.

    The logs are taken a few at a time, by a `map` that may hand them to workers.
    """
    totals: dict[str, _KindTotal] = defaultdict(_KindTotal)
    digest = Digest()
    firsts = range(0, len(run.results), _LOGS_AT_ONCE)
    parts = [(first, run.results[first : first + _LOGS_AT_ONCE]) for first in firsts]
    with atomic_text(folder / "episodes.csv") as file, atomic_text(folder / "scales.csv") as scales:
        file.write(",".join(COLUMNS) + "\n")
        scales.write(",".join([*COLUMNS, "scale"]) + "\n")
        for rows in map(partial(_tabulate, run.kinds), parts):
            file.writelines(rows.episodes)
            scales.writelines(rows.scales)
            digest.merge(rows.digest, run.kinds)
            for kind, total in rows.totals.items():
                totals[kind] += total
    with atomic_text(folder / "kinds.csv") as file:
        file.writelines(_kind_lines(totals, run.kinds))
    if scores is None:
        (folder / "scores.json").unlink(missing_ok=True)
    else:
        write_scores(scores, folder / "scores.json")
    return digest


def _tabulate(kinds: Mapping[str, str], part: tuple[int, Sequence[LogResult]]) -> _Tabulated:
    first, results = part
    done = _Tabulated([], [], defaultdict(_KindTotal), Digest(first_index=first))
    for result in skim(results):
        episodes = episodes_of(result)
        rows = list(_episode_rows(result.log, episodes))
        done.episodes.append("\n".join([*rows, ""]))
        done.scales.append("".join(_scale_lines(result, rows)))
        _add_kinds(done.totals, episodes)
        done.digest.add(result, kinds)
    return done


def write_scores(scores: Scores, path: Path) -> None:
    with atomic_text(path) as file:
        json.dump(scores.to_dict(), file, indent=2, ensure_ascii=False)
        file.write("\n")


def _scale_lines(result: LogResult, default_rows: Iterable[str]) -> Iterator[str]:
    found = result.segmentation
    for scale, other in zip(SCALES, (found.fine, None, found.coarse), strict=True):
        rows = default_rows
        if other is not None:
            rows = _episode_rows(result.log, episodes_of(result.at_scale(scale)))
        yield from (f"{row},{scale}\n" for row in rows)


def _episode_rows(log: str, episodes: Episodes) -> Iterator[str]:
    starts, ends = episodes.starts.tolist(), episodes.ends.tolist()
    first, stop = episodes.first_steps.tolist(), episodes.stop_steps.tolist()
    confidence = episodes.confidence.round(3).tolist()
    for i, reason in enumerate(episodes.reasons):
        times = ",".join(map(seconds_text, (starts[i], ends[i], ends[i] - starts[i])))
        yield (
            f"{cell(log)},{i},{times},{cell(episodes.kinds[i])},{confidence[i]},"
            f"{first[i]},{stop[i]},{cell(joined(reason.channels))},{cell(joined(reason.experts))}"
        )


def _add_kinds(totals: dict[str, _KindTotal], episodes: Episodes) -> None:
    for kind, length in zip(
        episodes.kinds, (episodes.ends - episodes.starts).tolist(), strict=True
    ):
        totals[kind].episodes += 1
        totals[kind].nanoseconds += length
    for kind in set(episodes.kinds):
        totals[kind].logs += 1


def _kind_lines(totals: Mapping[str, _KindTotal], descriptions: Mapping[str, str]) -> Iterator[str]:
    yield "kind,episodes,logs,total_duration,mean_duration,description\n"
    for kind in dict.fromkeys([*descriptions, *totals]):
        if kind and (total := totals.get(kind)):
            durations = map(seconds_text, (total.nanoseconds, total.nanoseconds // total.episodes))
            counts = f"{total.episodes},{total.logs},{','.join(durations)}"
            yield f"{cell(kind)},{counts},{cell(descriptions.get(kind, ''))}\n"
