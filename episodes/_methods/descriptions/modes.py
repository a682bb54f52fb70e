"""The modes that a format names, such as a flight mode or being on the ground."""

import numpy as np

from episodes._meaning import IN_THE_AIR, ON_THE_GROUND, ROVER
from episodes._methods.descriptions.motion import STANDING_STILL, STATIONARY
from episodes._methods.descriptions.sample import Sample
from episodes._timeline.interpretation.poses import meaning_of

_THROUGHOUT = 0.9
_MOSTLY = 0.65
"""Shares of a kind's time."""
_NOT_ALOFT = 0.25
"""Metres above where an aircraft last stood."""

Modes = dict[str, list[dict[str, float]]]
"""By channel and kind, each state's share of the time, the commonest first."""


def modes_of(sample: Sample) -> Modes:
    modes: Modes = {}
    for name, channel in sample.channels.items():
        if meaning_of(channel).quantity == "mode" and channel.categories is not None:
            codes, states = sample.states(name)
            shares = {state: sample.mean(codes == code) for code, state in enumerate(states)}
            modes[name] = [
                {s: shares[s][kind] for s in sorted(states, key=lambda s: -shares[s][kind])}
                for kind in range(sample.count)
            ]
    return modes


def with_modes(motion: str, kind: int, modes: Modes, sample: Sample) -> str:
    """As in "Hold mode: hovering". Of flags, only being on the ground is told here."""
    states = {s for own in modes.values() for s, share in own[kind].items() if share >= _MOSTLY}
    is_still = motion in (STANDING_STILL, STATIONARY)
    if ROVER in states:
        motion = motion.replace(STATIONARY, STANDING_STILL)
    elif IN_THE_AIR in states and is_still:
        motion = "not yet airborne" if _is_at_ground_level(kind, modes, sample) else "hovering"
    elif IN_THE_AIR in states:
        motion = motion or IN_THE_AIR
    elif ON_THE_GROUND in states:
        # What is left of a speed on the ground is an estimate that has yet to settle.
        is_rolling = " m/s" in motion or " rad/s" in motion
        motion = f"{ON_THE_GROUND}, {motion}" if is_rolling else ON_THE_GROUND
    elif is_still and _is_at_ground_level(kind, modes, sample):
        motion = ON_THE_GROUND
    for name, own in modes.items():
        if _is_main(name, sample) and (mode := _prevailing(own[kind])):
            return f"{mode} mode: {motion}".removesuffix(": ")
    return motion


def is_told(name: str, modes: Modes, sample: Sample) -> bool:
    """Whether `with_modes` says all that this channel has to say."""
    return _is_main(name, sample) or not {IN_THE_AIR, ON_THE_GROUND}.isdisjoint(modes[name][0])


def _is_main(name: str, sample: Sample) -> bool:
    return sample.short_names[name].endswith("mode")


def _prevailing(shares: dict[str, float]) -> str:
    """`Hold`, `mostly Hold` or `Hold or Return`; empty where it takes more states than two."""
    states, times = list(shares), list(shares.values())
    if sum(times[:1]) >= _MOSTLY:
        return states[0] if times[0] >= _THROUGHOUT else f"mostly {states[0]}"
    return " or ".join(states[:2]) if sum(times[:2]) >= _MOSTLY else ""


def _is_at_ground_level(kind: int, modes: Modes, sample: Sample) -> bool:
    """Whether it has not risen since it last stood. It counts as flying once it spools up."""
    flag = next((name for name, own in modes.items() if IN_THE_AIR in own[kind]), None)
    is_low = np.zeros(len(sample.logs))
    for row in np.flatnonzero(sample.kinds == kind):
        timeline, stop = sample.timelines[sample.logs[row]], sample.stops[row]
        landed = next((c for c in timeline.channels if c.name == flag), None)
        altitude = next((c for c in timeline.places if meaning_of(c).name == "altitude"), None)
        if landed and altitude and ON_THE_GROUND in (states := landed.categories or ()):
            stood = np.flatnonzero(landed.values[:stop] == states.index(ON_THE_GROUND))
            is_low[row] = len(stood) and np.ptp(altitude.values[stood[-1] : stop]) < _NOT_ALOFT
    return bool(sample.mean(is_low)[kind] >= _MOSTLY)
