"""The kinds of a group of logs, and which of them each episode is."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import LONGEST, Stretch
from episodes._methods.auto.clustering import learn_kinds
from episodes._methods.auto.cost import Counts
from episodes._methods.auto.describe import describe
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.quantise import Coding
from episodes._methods.auto.sample import View, frame_for
from episodes._methods.auto.scaling import learn_gauges
from episodes._methods.auto.weights import equal_say
from episodes._timeline.timeline import Timeline

NO_CHANGE = "no change of behaviour found"


@dataclass(frozen=True, eq=False)
class Catalogue:
    coding: Coding
    weights: Floats
    frequencies: Floats
    """For each kind, the frequency of each symbol of each stream."""

    def assign(self, log: Stretch, boundaries: Ints) -> Ints:
        """For each episode, the kind under which its symbols are likeliest."""
        frame = self.coding.frame
        present = np.array([channel is not None for channel in log.channels])[self.coding.owners]
        merits = np.log(self.frequencies) * np.repeat(self.weights * present, self.coding.sizes)
        starts, stops = _frame_spans(boundaries, log.steps, frame)
        totals = np.zeros((len(starts), len(merits)))
        for first in range(0, stops[-1], LONGEST):
            part = log.part(first * frame, (first + LONGEST) * frame)
            before = Counts.of(self.coding.apply(part.frames(frame))).before
            within = np.flatnonzero((stops > first) & (starts < first + LONGEST))
            low, high = (np.clip(each[within] - first, 0, LONGEST) for each in (starts, stops))
            totals[within] += (before[high] - before[low]) @ merits.T
        return totals.round(6).argmax(axis=1)


def learn_catalogue(
    view: View, weights: Floats, cuts: Sequence[Ints]
) -> tuple[Catalogue, list[str]]:
    """The kinds of the view's episodes, commonest first, and their descriptions."""
    counts = np.concatenate([c.episodes(own) for c, own in zip(view.counts, cuts, strict=True)])
    # A stream that seldom changes is telling about boundaries, but says little about kinds.
    weights = weights / equal_say(view.counts, TUNING.entropy_floor)
    frequencies, shares = learn_kinds(counts, view.counts[0].sizes, weights)
    descriptions = describe(view.coding, frequencies, shares, weights)
    return Catalogue(view.coding, weights, frequencies), descriptions


def catalogue_of(
    timelines: Sequence[Timeline], boundaries: Sequence[Ints]
) -> tuple[Catalogue | None, list[str]]:
    """The kinds of episodes that another method found."""
    gauges = learn_gauges(timelines)
    if not gauges:
        return None, [NO_CHANGE]
    logs = [Stretch.whole(gauges, timeline) for timeline in timelines]
    length = sum(log.steps for log in logs) / sum(len(own) + 1 for own in boundaries)
    view = View.of(logs, frame_for(length, TUNING), TUNING)
    of_log = {id(log.channels): own for log, own in zip(logs, boundaries, strict=True)}
    cuts = []
    for stretch, counts in zip(view.stretches, view.counts, strict=True):
        frames = np.unique((of_log[id(stretch.channels)] - stretch.start) // view.coding.frame)
        cuts.append(frames[(frames > 0) & (frames < counts.frames)])
    return learn_catalogue(view, view.weights, cuts)


def kind_names(descriptions: Sequence[str], prefix: str) -> dict[str, str]:
    return {prefix + name: text for name, text in zip(ascii_uppercase, descriptions, strict=False)}


def _frame_spans(boundaries: Ints, steps: int, frame: int) -> tuple[Ints, Ints]:
    """The frames of each episode. One that is shorter than a frame gets the nearest."""
    frames = -(-steps // frame)
    starts = np.minimum(np.r_[0, (boundaries + frame // 2) // frame], frames - 1)
    return starts, np.maximum(np.r_[starts[1:], frames], starts + 1)
