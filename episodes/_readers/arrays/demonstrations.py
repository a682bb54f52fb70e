"""What the HDF5 layouts of robomimic and ALOHA define."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from episodes._log import Log
from episodes._meaning import Meaning
from episodes._readers.arrays.hdf5_file import FAULTS, attribute, names_in
from episodes._readers.arrays.variables import Variable

_ELEMENT = re.compile(r"(?P<array>.*?)(?:\[(?P<index>\d+)\])?")
_ROBOT = re.compile(r"obs/(?P<robot>robot\d+)_(?P<field>\w+)")
_ALOHA_ARM = (
    "waist",
    "shoulder",
    "elbow",
    "forearm roll",
    "wrist angle",
    "wrist rotate",
    "gripper",
)
_ALOHA_JOINTS = [f"{side} {joint}" for side in ("left", "right") for joint in _ALOHA_ARM]
_BASE_COMMANDS = [
    Meaning("forward speed", "m/s", group="base", source="commanded"),
    Meaning("turn rate", "rad/s", group="base", source="commanded"),
]


def robomimic_keys(file: Any) -> list[str]:
    """Its demonstrations, found without opening each."""
    with suppress(*FAULTS):
        names = list(names_in(file["data"])) if hasattr(file["data"], "keys") else []
        if set(file) <= {"data", "mask"} and all(re.fullmatch(r"demo_\d+", n) for n in names):
            return [f"data/{name}" for name in names]
    return []


def robomimic_rate(file: Any) -> list[Variable]:
    with suppress(*FAULTS):
        rate = json.loads(attribute(file["data"], "env_args"))["env_kwargs"]["control_freq"]
        return [Variable("control_freq", (), partial(np.array, float(rate)))]
    return []


def with_meanings(log: Log, shapes: dict[str, tuple[int, ...]]) -> Log:
    """`shapes` has every array of the recording, chosen or not."""
    elements = [_ELEMENT.fullmatch(channel.name) for channel in log.channels]
    arrays = {element["array"] for element in elements if element}
    width = sum(shapes.get("observations/qpos", ())[1:])
    channels = []
    for channel, element in zip(log.channels, elements, strict=True):
        meaning = None
        if element and width:
            meaning = _aloha(element["array"], int(element["index"] or 0), width)
        elif element and "actions" in shapes:
            meaning = _robomimic(element["array"], int(element["index"] or 0), arrays, shapes)
        channels.append(replace(channel, meaning=meaning or channel.meaning))
    return replace(log, channels=tuple(channels))


def _aloha(array: str, index: int, width: int) -> Meaning | None:
    """Other robots are recorded in this layout too, so only a pair of its arms gets names."""
    is_aloha = width == len(_ALOHA_JOINTS) and index < width
    joint = _ALOHA_JOINTS[index] if is_aloha else f"joint {index}"
    if array == "base_action" and index < len(_BASE_COMMANDS):
        return _BASE_COMMANDS[index]
    if array == "action" and index < width:
        return Meaning(
            "joint position", "", joint, array, source="commanded", name=f"{joint} command"
        )
    return {
        "observations/qpos": Meaning("joint position", "", joint, "observations", name=joint),
        "observations/qvel": Meaning("joint velocity", "", joint, "observations"),
        "observations/effort": Meaning(name=f"{joint} effort"),
        "compress_len": Meaning(left_out="the sizes of compressed images"),
    }.get(array)


def _robomimic(
    array: str, index: int, arrays: set[str], shapes: dict[str, tuple[int, ...]]
) -> Meaning | None:
    has_observations = any(name.startswith("obs/") for name in arrays)
    if array.startswith("next_obs/") and array.removeprefix("next_") in arrays:
        return Meaning(left_out="obs again, one step later")
    if array == "states" and has_observations:
        return Meaning(left_out="the simulator's raw state")
    if array in ("rewards", "dones"):
        return Meaning(left_out="a judgement of the task, not a measurement")
    match = _ROBOT.fullmatch(array)
    if not match:
        return None
    robot, field = match.groups()
    if field in ("joint_pos_cos", "joint_pos_sin") and array[:-4] in arrays:
        return Meaning(left_out="the joint positions again")
    hand, finger = f"obs/{robot}_eef", f"gripper finger {index}"
    if field == "gripper_qpos" and shapes[array][1:] == (2,) and not index:
        return Meaning(
            "joint position", "m", "gripper", robot
        )  # Half the opening of parallel jaws.
    if field == "eef_quat" and index < 4:
        return Meaning("quaternion", "", "xyzw"[index], hand, source="link")
    if field == "eef_pos" and index < 3:
        return Meaning("position", "m", "xyz"[index], hand, source="link")
    return {
        "joint_pos": Meaning("joint position", "rad", f"joint {index}", robot),
        "joint_vel": Meaning("joint velocity", "rad/s", f"joint {index}", robot),
        "gripper_qpos": Meaning(name=f"{finger} position"),
        "gripper_qvel": Meaning(name=f"{finger} velocity"),
        "eef_vel_lin": Meaning(unit="m/s"),
        "eef_vel_ang": Meaning(unit="rad/s"),
    }.get(field)
