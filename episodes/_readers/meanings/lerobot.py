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
            short = channel.name.removeprefix("observation.")
            joint = short if name.isdigit() else re.sub(r"\.(pos|vel)$", "", name)
            found[channel.name] = Meaning(
                "joint velocity" if name.endswith(".vel") else "joint position",
                part=joint,
                group=feature,
                source="commanded" if feature == "action" else "measured",
                name=short,
            )
    return found
