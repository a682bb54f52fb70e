"""The succession expert: the paper's two experts, on runs of the joint state of the flags.

Inside a behaviour one action follows another predictably, and often both ways. So a switch is
likely to be a boundary if it is rare, if much else could have come before or after it, and if it
is seldom undone.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints

_ENTROPY = 0.7
_ONE_WAY = 0.4
"""The weights of these two terms in a switch's score; that of its surprisal is 1."""

_MIN_STATES = 16
_MIN_SURPRISAL = 0.75
_MIN_RECURRENCE = 0.7
"""With fewer states, less choice or fewer repeats, the expert abstains."""
_SURPRISING = np.log(8.5)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Switches:
    """The steps at which the joint state changes, with a 64-bit key for the states either side."""

    steps: Ints
    before: Ints
    after: Ints


def switches_of(readings: Iterable[Floats], steps: int) -> Switches:
    keys: Ints = np.zeros(steps, np.uint64)
    for states in readings:
        keys = joined(keys, states.astype(np.uint64))
    changes = np.flatnonzero(keys[1:] != keys[:-1]) + 1
    return Switches(changes, keys[changes - 1], keys[changes])


def joined(first: Ints, second: Ints) -> Ints:
    """A key for each ordered pair."""
    mixed = (first + np.uint64(1)) * _MIXER
    return (mixed ^ (mixed >> np.uint64(29))) + second


@dataclass(frozen=True, eq=False)
class Succession:
    pairs: Ints
    """The keys of the switches that were seen, sorted."""
    merits: Floats
    """The votes of each."""
    unseen: float
    """The votes of any other."""

    def votes(self, switches: Switches, apart: int) -> tuple[Ints, Floats]:
        """Steps and their votes. Of switches up to `apart` steps apart, only the best has any."""
        votes = _look_up(
            self.pairs, self.merits, joined(switches.before, switches.after), self.unseen
        )
        steps, best = switches.steps, votes > 0
        for shift in range(1, min(apart, len(steps) - 1) + 1):
            near = steps[shift:] - steps[:-shift] <= apart
            if not near.any():
                break
            best[shift:] &= ~near | (votes[shift:] > votes[:-shift])
            best[:-shift] &= ~near | (votes[:-shift] >= votes[shift:])
        return steps[best], votes[best]

    def by_frame(self, switches: Switches, frame: int, frames: int) -> Floats:
        """Each vote goes to the nearest start of a frame."""
        steps, scores = self.votes(switches, frame)
        votes = np.zeros(frames)
        votes[np.minimum((steps + frame // 2) // frame, frames - 1)] = scores
        return votes


@dataclass(frozen=True, eq=False)
class TransitionStats:
    """The statistics of a sample's switches. Arrays have an entry for each, in order."""

    pairs: Ints
    surprisal: Floats
    merit: Floats
    recurrence: float
    """The share of switches that occur more than once."""
    states: float
    """The perplexity of the runs' states."""

    @classmethod
    def of(cls, sample: Sequence[Switches]) -> "TransitionStats | None":
        before = np.concatenate([each.before for each in sample])
        after = np.concatenate([each.after for each in sample])
        if len(before) < 2:
            return None
        pairs = joined(before, after)
        known, places, counts = np.unique(pairs, return_inverse=True, return_counts=True)
        seen, undone = counts[places], _look_up(known, counts, joined(after, before), 0)
        surprisal, forward, shares = _given(before, seen)
        _, backward, _ = _given(after, seen)
        merit = surprisal + _ENTROPY * (forward + backward)
        merit += _ONE_WAY * np.log((seen + 1) / (undone + 1))
        states = float(np.exp(-shares @ np.log(shares)))
        return cls(pairs, surprisal, merit, float(np.mean(seen > 1)), states)

    def word_breaks(self) -> int:
        """How many switches are peaks of surprisal."""
        inner = self.merit[1:-1]
        peaks = (inner > self.merit[:-2]) & (inner >= self.merit[2:])
        return int(np.sum(peaks & (self.surprisal[1:-1] > _SURPRISING)))

    def expert(self, share: float, worth: float) -> Succession:
        """Scale the scores so that the top `share` of switches average `worth` votes.

        Those below the top 2 x `share` get none.
        """
        ordered = np.sort(self.merit)[::-1]
        count = max(1, round(share * len(ordered)))
        floor = ordered[min(2 * count, len(ordered) - 1)]
        factor = worth * self.recurrence**2 / max(ordered[:count].mean() - floor, 0.5)
        pairs, firsts = np.unique(self.pairs, return_index=True)
        merits = np.maximum(self.merit[firsts] - floor, 0) * factor
        return Succession(pairs, merits, float(worth * self.recurrence**2))


def fit_transitions(sample: Sequence[Switches]) -> TransitionStats | None:
    """None unless many joint states recur in varying order, as letters do in words."""
    found = TransitionStats.of(sample)
    if (
        found
        and found.states >= _MIN_STATES
        and found.surprisal.mean() >= _MIN_SURPRISAL
        and found.recurrence >= _MIN_RECURRENCE
        and found.word_breaks()
    ):
        return found
    return None


def _given(states: Ints, seen: Ints) -> tuple[Floats, Floats, Floats]:
    """Per switch, its surprisal given `states` and that state's entropy; per state, its share."""
    _, places, counts = np.unique(states, return_inverse=True, return_counts=True)
    surprisal = np.log(counts[places] / seen)
    return surprisal, (np.bincount(places, surprisal) / counts)[places], counts / len(states)


def _look_up(keys: Ints, values: Floats | Ints, wanted: Ints, absent: float) -> Floats:
    places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
    return np.where(keys[places] == wanted, values[places], absent)
