"""The modes that a format names, such as a flight mode or being on the ground."""

from episodes._meaning import IN_THE_AIR, ON_THE_GROUND, ROVER
from episodes._methods.descriptions.clauses import commonest_states
from episodes._methods.descriptions.motion import STANDING_STILL, STATIONARY
from episodes._methods.descriptions.sample import Sample
from episodes._timeline.interpretation.poses import meaning_of

_MOSTLY = 0.65
"""Share of a kind's time."""


def modes_of(sample: Sample) -> dict[str, list[str]]:
    """For each such channel, its state in each kind; empty where no state prevails."""
    modes = {}
    for name, channel in sample.channels.items():
        if meaning_of(channel).quantity == "mode" and channel.categories is not None:
            codes, states = sample.states(name)
            modes[name] = [""] * sample.count
            for code in commonest_states(codes, sample):
                for kind, share in enumerate(sample.mean(codes == code)):
                    if code >= 0 and share >= _MOSTLY:
                        modes[name][kind] = states[code]
    return modes


def with_modes(motion: str, kind: int, modes: dict[str, list[str]], sample: Sample) -> str:
    """As in "Hold mode: hovering". Of flags, only being on the ground is told here."""
    states = {own[kind] for own in modes.values()}
    is_still = motion in (STANDING_STILL, STATIONARY)
    if ROVER in states:
        motion = STANDING_STILL if is_still else motion
    elif IN_THE_AIR in states:
        motion = "hovering" if is_still else motion or IN_THE_AIR
    elif ON_THE_GROUND in states:
        motion = ON_THE_GROUND if is_still or not motion else f"{ON_THE_GROUND}, {motion}"
    for name, own in modes.items():
        if own[kind] and _is_main(name, sample):
            return f"{own[kind]} mode: {motion}".removesuffix(": ")
    return motion


def is_told(name: str, modes: dict[str, list[str]], sample: Sample) -> bool:
    """Whether `with_modes` says all that this channel has to say."""
    return _is_main(name, sample) or not {IN_THE_AIR, ON_THE_GROUND}.isdisjoint(modes[name])


def _is_main(name: str, sample: Sample) -> bool:
    return sample.short_names[name].endswith("mode")
