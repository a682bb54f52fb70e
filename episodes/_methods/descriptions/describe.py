"""Describing kinds, step by step.

1. Sample each kind's episodes (`sample`).
2. Say what the robot does, where the format defines speeds, modes or joints (`motion`, `modes`,
   `joints`).
3. Add clauses about single channels until the kind stands apart from the rest (`clauses`). For a
   plain table, they are the whole description.
"""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.descriptions.bodies import find_bodies
from episodes._methods.descriptions.clauses import Clause, clauses_about
from episodes._methods.descriptions.joints import arm_in, find_joints, grippers_in
from episodes._methods.descriptions.modes import is_told, modes_of, with_modes
from episodes._methods.descriptions.motion import motion_in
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
_CLEAR_CONTRAST = 0.5
"""The same, for a logged state to be quoted though the motion alone tells the kind apart."""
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
        actions, quoted = _actions(sample)
        if count == 1:
            return [actions[0] or (_ONLY_KIND if any(map(len, boundaries)) else NO_CHANGE)]
        appeal = _appeal(sample, weights)
        clauses = [c for name in appeal if name not in quoted for c in clauses_about(name, sample)]
    choice = _Choice(clauses, appeal)
    present = sample.shares.any(axis=1)
    texts = []
    for kind, action in enumerate(actions):
        others = present & (np.arange(count) != kind)
        rivals = others & [not action or _are_alike(action, other) for other in actions]
        if rivals.any():
            added = choice.against(kind, 1.0 * rivals, _MAX_CLAUSES - bool(action), action)
        else:
            added = choice.clear_state(kind, 1.0 * others)
        texts.append("; ".join(filter(None, [action, *added])) if present[kind] else "")
    return [text or _NOTHING for text in texts]


def _actions(sample: Sample) -> tuple[list[str], set[str]]:
    """What the robot does in each kind, and the channels that have no more to say after that."""
    bodies, modes = find_bodies(sample), modes_of(sample)
    arm, grippers = find_joints(sample)
    actions = []
    for kind in range(sample.count):
        motion = with_modes(motion_in(kind, bodies, sample), kind, modes, sample)
        joints = arm_in(kind, arm, sample)
        # A vehicle's joints are mostly its wheels, so they matter only while it stands.
        if bodies and ("still" not in motion or "at rest" in joints):
            joints = ""
        hands = grippers_in(kind, grippers, sample)
        moves = [text for text, is_move in hands if is_move]
        states = [text for text, is_move in hands if not is_move]
        joints = "" if moves and "at rest" in joints else joints
        actions.append("; ".join(filter(None, [motion, *moves, joints, *states])))
    quoted = {name for body in bodies for name in body.channels}
    return actions, quoted | {name for name in modes if is_told(name, modes, sample)}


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
        self._channels = np.array([clause.channel for clause in clauses], dtype=object)
        self._appeal = np.array([clause.plainness * appeal[clause.channel] for clause in clauses])

    def against(self, kind: int, rivals: Floats, most: int, action: str) -> list[str]:
        """Each clause is chosen against the rivals that the clauses before it leave in doubt."""
        chosen: list[str] = []
        appeal = self._appeal
        while appeal.any() and len(chosen) < most and rivals.max() > _TOLD_APART:
            best, contrast = self._best(kind, rivals, appeal)
            if contrast < (_MIN_CONTRAST if chosen or action else _MIN_CONTRAST / 5):
                break
            chosen.append(best.text if best.truth[kind] > _MOSTLY else f"{best.text} at times")
            rivals = rivals * np.minimum(best.truth + 0.02, 1)
            appeal = np.where(self._channels == best.channel, 0, appeal)
        return chosen

    def clear_state(self, kind: int, rivals: Floats) -> list[str]:
        appeal = self._appeal * [clause.is_state for clause in self._clauses]
        if not appeal.any() or not rivals.any():
            return []
        best, contrast = self._best(kind, rivals, appeal)
        return [best.text] if contrast >= _CLEAR_CONTRAST and best.truth[kind] > _MOSTLY else []

    def _best(self, kind: int, rivals: Floats, appeal: Floats) -> tuple[Clause, float]:
        own = self._truth[:, kind]
        contrast = own - self._truth @ rivals / rivals.sum()
        merit = np.where(appeal > 0, contrast * np.sqrt(own) * appeal, -np.inf)
        index = int(np.argmax(merit.round(6)))
        return self._clauses[index], float(contrast[index])
