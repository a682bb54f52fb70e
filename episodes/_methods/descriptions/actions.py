"""What the robot does in each kind, from the speeds, modes and joints that its format defines."""

from episodes._log import Channel
from episodes._methods.descriptions.bodies import find_bodies
from episodes._methods.descriptions.joints import AT_REST, arm_in, find_joints, grippers_in
from episodes._methods.descriptions.modes import is_told, modes_of, with_modes
from episodes._methods.descriptions.motion import STANDING_STILL, motion_in
from episodes._methods.descriptions.sample import Sample
from episodes._timeline.interpretation.poses import RATES, meaning_of


def actions_of(sample: Sample) -> tuple[list[str], set[str]]:
    """What the robot does in each kind, and the channels that have no more to say after that."""
    bodies, modes = find_bodies(sample), modes_of(sample)
    arm, grippers = find_joints(sample)
    if arm and not any(map(_tells_of_driving, sample.channels.values())):
        bodies = []  # The pose is that of the hand, or of something that it handles.
    actions = []
    for kind in range(sample.count):
        motion = with_modes(motion_in(kind, bodies, sample), kind, modes, sample)
        joints = arm_in(kind, arm, sample)
        moves, states = grippers_in(kind, grippers, sample)
        # A moving vehicle's joints are mostly its legs or its steering.
        if (motion and motion != STANDING_STILL) or (joints == AT_REST and (motion or moves)):
            joints = ""
        actions.append("; ".join(filter(None, [motion, moves, joints, states])))
    quoted = {name for body in bodies for name in body.channels}
    return actions, quoted | {name for name in modes if is_told(name, modes, sample)}


def _tells_of_driving(channel: Channel) -> bool:
    meaning = meaning_of(channel)
    is_wheel = meaning.quantity == "joint velocity" and (meaning.derived or "wheel" in meaning.part)
    return is_wheel or (meaning.quantity in RATES and not meaning.derived)
