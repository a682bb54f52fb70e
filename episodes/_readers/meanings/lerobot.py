"""LeRobot's standard features: the robot's state, and the action that it was sent."""

import re

from episodes._log import Log
from episodes._meaning import Meaning

_ELEMENT = re.compile(r"(?P<feature>observation\.state|action)\[(?P<name>.+)\]")


def meanings(log: Log) -> dict[str, Meaning]:
    """Units differ from robot to robot, and the metadata does not give them."""
    found = {}
    for channel in log.channels:
        if match := _ELEMENT.fullmatch(channel.name):
            feature, name = match.groups()
            if name.isdigit():
                short = joint = channel.name.removeprefix("observation.")
            else:
                joint = re.sub(r"\.(pos|vel)$", "", name)
                short = name.removesuffix(".pos") + " action" * (feature == "action")
            found[channel.name] = Meaning(
                "joint velocity" if name.endswith(".vel") else "joint position",
                part=joint,
                group=feature,
                source="commanded" if feature == "action" else "measured",
                name=short,
            )
    return found
