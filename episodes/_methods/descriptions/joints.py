"""What an arm does in each kind: "gripper closing", "shoulder_lift increasing", "at rest"."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Bools, Floats
from episodes._methods.descriptions.sample import Sample, extent, known_mean, net_change
from episodes._timeline.interpretation.poses import meaning_of

AT_REST = "joints at rest"

_GRIPPER = re.compile(r"gripper|finger|jaw|claw|knuckle", re.I)
_OPEN_AT_ZERO = re.compile(r"robotiq|knuckle|(?:^|left_|right_)finger_joint$|joint_finger", re.I)
"""Robotiq's and Kinova's. The position of other grippers is the width of the opening."""
_SIDE = re.compile(r"left|right", re.I)
_MAX_GRIPPERS = 4
"""Joints. A hand with more is described like an arm."""

_MOVE = 0.12
"""Of a joint's own range: a smaller move is no move."""
_MINOR = 0.04
"""The same, of the widest range of any joint."""
_STILL = 1e-3
"""The same, in radians, degrees or metres."""
_MOSTLY = 0.6
"""Share of a kind's time."""
_NAMED = 2


@dataclass(frozen=True, eq=False)
class Joint:
    name: str
    channel: str
    positions: Floats
    least: float
    """The smallest move that counts."""

    @property
    def moves(self) -> Bools:
        return extent(self.positions) > self.least

    def direction(self, kind: int, sample: Sample) -> int:
        """1 or -1 if it mostly ends a kind's episodes above or below where it began, else 0."""
        change = net_change(self.positions)
        is_clear = np.abs(change) > np.fmax(0.75 * self.least, 0.4 * extent(self.positions))
        up, down = (sample.mean(is_clear & (sign * change > 0))[kind] for sign in (1, -1))
        return int(up >= _MOSTLY) - int(down >= _MOSTLY)


def find_joints(sample: Sample) -> tuple[list[Joint], list[Joint]]:
    """Those of the arms, and one for each gripper. Measured positions go before commanded ones."""
    found: dict[str, tuple[str, Floats]] = {}
    positions = [c for c in sample.channels.values() if meaning_of(c).quantity == "joint position"]
    measured = [channel for channel in positions if meaning_of(channel).source == "measured"]
    for channel in measured or positions:
        values = sample.values(channel.name)
        if not np.isnan(values).all():
            found.setdefault(meaning_of(channel).part, (channel.name, values))
    spans = {name: float(extent(values.ravel())) for name, (_, values) in found.items()}
    fingers = [name for name in found if _GRIPPER.search(name) and spans[name] > _STILL]
    if len({_SIDE.sub("", name) for name in fingers}) > _MAX_GRIPPERS:
        fingers = []
    minor = _MINOR * max((spans[name] for name in found if name not in fingers), default=0)
    arms, grippers = [], list[Joint]()
    for name, (channel_name, values) in found.items():
        least = max(_MOVE * spans[name], _STILL)
        if name not in fingers:
            arms.append(Joint(name, channel_name, values, max(least, minor)))
        elif not any(_move_together(values, other.positions) for other in grippers):
            opening = -values if _OPEN_AT_ZERO.search(name) else values
            grippers.append(Joint(name, channel_name, opening, least))
    return arms, grippers


def arm_in(kind: int, joints: list[Joint], sample: Sample) -> str:
    """The joints that move farthest, and which way if that is the same in most episodes."""
    if not joints:
        return ""
    busy = sample.mean(np.any([joint.moves for joint in joints], axis=0))[kind]
    if busy <= 1 - _MOSTLY:
        return AT_REST
    travel = {j: sample.mean(np.nan_to_num(extent(j.positions)) * j.moves)[kind] for j in joints}
    ranked = sorted(joints, key=lambda joint: -travel[joint])
    main = [joint for joint in ranked[:_NAMED] if travel[joint] >= travel[ranked[0]] / 3]
    words = {1: "increasing", -1: "decreasing", 0: "moving"}
    verbs = [words[joint.direction(kind, sample)] for joint in main]
    if len(set(verbs)) == 1:
        return f"{' and '.join(joint.name for joint in main)} {verbs[0]}"
    return ", ".join(f"{joint.name} {verb}" for joint, verb in zip(main, verbs, strict=True))


def grippers_in(kind: int, grippers: list[Joint], sample: Sample) -> tuple[str, str]:
    """How grippers move, and how the others stand. Those that agree are named together."""
    doing: dict[str, list[str]] = defaultdict(list)
    for gripper in grippers:
        doing[_grip(kind, gripper, sample)].append(gripper.name)
    texts = {
        verb: f"{'gripper' if len(names) == len(grippers) else ' and '.join(names)} {verb}"
        for verb, names in doing.items()
        if verb
    }
    moves = [text for verb, text in texts.items() if verb.endswith("ing")]
    states = [text for text in texts.values() if text not in moves and len(doing) == 1]
    return ", ".join(moves), ", ".join(states)


def _grip(kind: int, gripper: Joint, sample: Sample) -> str:
    if direction := gripper.direction(kind, sample):
        return "opening" if direction > 0 else "closing"
    low, span = np.nanmin(gripper.positions), extent(gripper.positions.ravel())
    opening = (known_mean(gripper.positions) - low) / span
    cases = {
        "opening and closing": extent(gripper.positions) > span / 3,
        "open": opening > 0.6,
        "closed": opening < 0.25,
    }
    return next((verb for verb, holds in cases.items() if sample.mean(holds)[kind] >= _MOSTLY), "")


def _move_together(one: Floats, other: Floats) -> bool:
    """As the fingers of one gripper do."""
    known = ~np.isnan(one + other)
    if not known.any() or not (np.ptp(one[known]) and np.ptp(other[known])):
        return False
    return bool(abs(np.corrcoef(one[known], other[known])[0, 1]) > 0.98)
