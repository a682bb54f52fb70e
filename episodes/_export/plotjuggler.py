"""A row for each step, since PlotJuggler has no intervals."""

from pathlib import Path

from episodes._cells import cell
from episodes._evaluation.times import seconds_text
from episodes._export.selection import Chosen
from episodes._files import atomic_text


def write_plotjuggler(log: Chosen, path: Path) -> list[Path]:
    """The steps of episodes that were not chosen have -1 for their episode and kind number."""
    times, found = log.result.axis.times, log.result.segmentation
    numbers = {kind: number for number, kind in enumerate(log.run.kinds)}
    states = ["-1,,-1,0"] * len(times)
    for record in log.records:
        first, stop, kind = record["start_step"], record["end_step"], record["kind"]
        state = f"{record['episode']},{cell(kind)},{numbers.get(kind, -1)}"
        states[first:stop] = [f"{state},0"] * (stop - first)
        states[first] = f"{state},{int(first > 0)}"
    with atomic_text(path) as file:
        file.write("time,episode,kind,kind_number,boundary,votes\n")
        for time, state, votes in zip(times.tolist(), states, found.votes.tolist(), strict=True):
            file.write(f"{seconds_text(time)},{state},{votes:.6g}\n")
    return [path]
