"""Describing kinds, step by step.

1. Sample each kind's episodes (`sample`).
2. Say what the robot does, where the format defines speeds, modes or joints (`actions`).
3. Add clauses about single channels until the kind stands apart from the rest (`clauses`). For a
   plain table, they are the whole description.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._methods.descriptions.actions import actions_of
from episodes._methods.descriptions.clauses import Clause, clauses_about
from episodes._methods.descriptions.sample import Sample
from episodes._timeline.interpretation.poses import meaning_of
from episodes._timeline.timeline import Timeline

NO_CHANGE = "no change of behaviour found"
_ONLY_KIND = "the only kind found"
_NOTHING = "no channel sets it apart"

_MAX_CHANNELS = 96
"""Those of greatest weight are looked at, where there are weights."""
_MAX_CLAUSES = 3
_MIN_CONTRAST = 0.25
"""How much more of the time a further clause has to hold in a kind than in its rivals."""
_FAINT_CONTRAST = 0.05
_CLEAR_CONTRAST = 0.55
"""The same for a first clause, and for one that is not needed to tell the kind apart."""
_MOSTLY = 0.6
_TOLD_APART = 0.2
"""Share of a rival's time in which a description may hold too."""
_AMOUNT = re.compile(r"(?<= )\d+(?:\.\d+)?(?= )")
_ALIKE = 0.8
"""Two speeds in this ratio do not tell their kinds apart."""


def describe_kinds(
    timelines: Sequence[Timeline],
    boundaries: Sequence[Ints],
    kinds: Sequence[Ints],
    *,
    count: int | None = None,
    weights: Mapping[str, float] | None = None,
) -> list[str]:
    """A description of each of `count` kinds, by default as many as `kinds` has.

    Args:
        boundaries: For each timeline, the first step of each episode but the first.
        kinds: For each timeline, each episode's kind number, or -1 to pass it over.
        weights: By channel name, how much it had to do with the kinds. A channel without weight
            is quoted only as a speed, a mode or a joint.
    """
    if count is None:
        count = 1 + max(int(np.max(each, initial=-1)) for each in kinds)
    sample = Sample.of(timelines, boundaries, kinds, count)
    if not len(sample.kinds):
        return [_NOTHING] * count
    with np.errstate(all="ignore"):
        actions, quoted = actions_of(sample)
        if count == 1:
            return [actions[0] or (_ONLY_KIND if any(map(len, boundaries)) else NO_CHANGE)]
        appeal = _appeal(sample, weights)
        clauses = [c for name in appeal if name not in quoted for c in clauses_about(name, sample)]
    choice = _Choice(clauses, appeal)
    present = np.isin(np.arange(count), sample.kinds)
    texts = []
    for kind, action in enumerate(actions):
        others = present & (np.arange(count) != kind)
        rivals = others & [not action or _are_alike(action, other) for other in actions]
        chosen = choice.against(kind, rivals, follows=bool(action))
        if len(chosen) < (1 if action else 2):
            chosen += choice.clear_one(kind, others, chosen, states_only=bool(action))
        added = [c.text if c.truth[kind] > _MOSTLY else f"{c.text} at times" for c in chosen]
        texts.append("; ".join(filter(None, [action, *added])) if present[kind] else "")
    return [text or _NOTHING for text in texts]


def _appeal(sample: Sample, weights: Mapping[str, float] | None) -> dict[str, float]:
    """For each channel that may be quoted, a factor from 0.6 to 1 on its clauses' merit."""
    if weights is None:
        return dict.fromkeys(sample.channels, 1.0)
    ranked = sorted(sample.channels, key=lambda name: -weights.get(name, 0))[:_MAX_CHANNELS]
    top = max(weights.values(), default=0)
    appeal = {n: 0.6 + 0.4 * (weights[n] / top) ** 0.5 for n in ranked if weights.get(n, 0) > 0}
    modes = (n for n, c in sample.channels.items() if meaning_of(c).quantity == "mode")
    return appeal | dict.fromkeys(modes, 1.0)


def _are_alike(one: str, other: str) -> bool:
    if _AMOUNT.sub("", one) != _AMOUNT.sub("", other):
        return False
    amounts = zip(_AMOUNT.findall(one), _AMOUNT.findall(other), strict=False)
    return all(min(pair) >= _ALIKE * max(pair) for pair in ([*map(float, p)] for p in amounts))


class _Choice:
    """Greedy choice of the clauses that hold in one kind and not in its rivals."""

    def __init__(self, clauses: list[Clause], appeal: Mapping[str, float]) -> None:
        self._clauses = clauses
        self._truth = np.array([clause.truth for clause in clauses])
        self._appeal = np.array([clause.plainness * appeal[clause.channel] for clause in clauses])

    def against(self, kind: int, rivals: Bools, *, follows: bool) -> list[Clause]:
        """Each clause is chosen against the rivals that the clauses before it leave in doubt.

        `follows` is whether the description has begun with what the robot does.
        """
        chosen: list[Clause] = []
        doubt = rivals.astype(np.float64)
        while len(chosen) + follows < _MAX_CLAUSES and doubt.max() > _TOLD_APART:
            least = _MIN_CONTRAST if chosen or follows else _FAINT_CONTRAST
            if not (best := self._best(kind, doubt, self._unused(chosen), least)):
                break
            chosen.append(best)
            doubt *= np.minimum(best.truth + 0.02, 1)
        return chosen

    def clear_one(
        self, kind: int, others: Bools, chosen: list[Clause], *, states_only: bool
    ) -> list[Clause]:
        """A clause that is not needed to tell the kind apart, but marks it clearly, if any does."""
        appeal = self._unused(chosen) * [c.is_state or not states_only for c in self._clauses]
        best = self._best(kind, others.astype(np.float64), appeal, _CLEAR_CONTRAST)
        return [best] if best else []

    def _unused(self, chosen: list[Clause]) -> Floats:
        used = {clause.channel for clause in chosen}
        return self._appeal * [clause.channel not in used for clause in self._clauses]

    def _best(self, kind: int, rivals: Floats, appeal: Floats, least: float) -> Clause | None:
        if not appeal.any() or not rivals.any():
            return None
        own = self._truth[:, kind]
        contrast = own - self._truth @ rivals / rivals.sum()
        merit = (contrast >= least) * contrast * np.sqrt(own) * appeal
        return self._clauses[int(np.argmax(merit.round(6)))] if merit.max() > 1e-6 else None
