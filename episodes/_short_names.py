"""The shortest names that tell a log's channels apart, for descriptions and figures."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from episodes._log import Channel

_WRAPPERS = re.compile(r"^(?:field\.)?(?:(?:pose|twist|accel|wrench|transform)\.)*")
_TRANSFORM = re.compile(r"^transforms\[(.*)\]\.transform\.")
_VAGUE = re.compile(
    r"(?:data|values?|(?:(?:force|torque|vector|point|position|linear|angular)\.)?[a-z])(?:\[.*)?"
)
"""Fields that say nothing without their topic."""
_EXPORTED = (
    re.compile(r"(?P<topic>/.+?)/(?P<field>[^/]+(?:/[xyzw])?)"),
    re.compile(r"(?:message\.)?(?P<field>.+)\[(?P<topic>/[^\[\]]+)\]"),
)
"""Columns that hold a ROS topic in their name: PlotJuggler's, and those of a long table."""
_VAGUE_TOPIC_PARTS = {"data", "raw", "value", "command", "state", "status"}


def unit_of(channel: Channel) -> str:
    """Empty where the format does not define one."""
    return channel.meaning.unit if channel.meaning else ""


def short_names(channels: Iterable[Channel]) -> dict[str, str]:
    """Each channel's short name by its full name; no two are the same.

    A short name is what the channel measures, or else its field, after as much of the topic as it
    takes to tell it from the others. The columns of a plain table keep their names.
    """
    namesakes: dict[str, list[Channel]] = defaultdict(list)
    for channel in channels:
        namesakes[_field(channel)].append(channel)
    short: dict[str, str] = {}
    for field, alike in namesakes.items():
        is_vague = bool(_VAGUE.fullmatch(field)) or any(map(_is_entry, alike))
        if len(alike) == 1 and not is_vague:
            short[alike[0].name] = field
            continue
        paths = [_owner(channel) for channel in alike]
        shared = set() if is_vague else set(paths[0]).intersection(*paths)
        owners = _distinct_endings([[x for x in path if x not in shared] for path in paths])
        for channel, owner in zip(alike, owners, strict=True):
            short[channel.name] = _joined(owner, field)
    uses = Counter(short.values())
    clash = any(uses[text] > 1 or (text != name and text in short) for name, text in short.items())
    if not clash:
        return short
    return {name: name if uses[text] > 1 or text in short else text for name, text in short.items()}


def _field(channel: Channel) -> str:
    meaning = channel.meaning
    if meaning and meaning.name:
        return meaning.name
    if meaning and meaning.quantity.startswith("joint"):
        return f"{meaning.part} {meaning.quantity.removeprefix('joint ')}"
    if meaning and meaning.quantity and not meaning.part:
        return meaning.quantity
    topic, field = _topic_and_field(channel)
    return _WRAPPERS.sub("", _TRANSFORM.sub(r"\1 ", field)) if topic else field


def _is_entry(channel: Channel) -> bool:
    """Whether its topic is a path down to the value, as in NetworkTables: `Arm/Position`."""
    is_named = bool(channel.meaning and (channel.meaning.name or channel.meaning.quantity))
    is_path = "/" in channel.topic.lstrip("/") and channel.name.startswith(channel.topic)
    return is_path and not is_named and not channel.name.startswith(f"{channel.topic}/")


def _topic_and_field(channel: Channel) -> tuple[str, str]:
    if _is_entry(channel):
        folder = channel.topic.rpartition("/")[0]
        return folder, channel.name.removeprefix(f"{folder}/")
    if channel.topic:
        return channel.topic, channel.name.removeprefix(f"{channel.topic}/")
    for pattern in _EXPORTED:
        if match := pattern.fullmatch(channel.name):
            return match["topic"], match["field"]
    return "", channel.name


def _owner(channel: Channel) -> list[str]:
    """The parts of its topic, and then the frames or key that set it apart within the topic."""
    topic, _ = _topic_and_field(channel)
    parts = [part for part in topic.split("/") if part]
    group = channel.meaning.group.removeprefix(topic) if channel.meaning else ""
    keys = [key.lstrip("/") for key in re.findall(r"\[(.*?)\]", group)]
    within = _WRAPPERS.sub("", f"{group.lstrip('/')}.").rstrip(".")
    return [*parts, *(keys or filter(None, [within]))]


def _distinct_endings(paths: Sequence[list[str]]) -> list[str]:
    """For each path, the shortest ending that no other has and that says something."""
    uses = Counter(tuple(path[start:]) for path in paths for start in range(len(path)))
    endings = []
    for path in paths:
        start = len(path) - 1
        while start > 0 and (uses[tuple(path[start:])] > 1 or path[start] in _VAGUE_TOPIC_PARTS):
            start -= 1
        endings.append("/".join(path[max(start, 0) :]).removesuffix("/data"))
    return endings


def _joined(owner: str, field: str) -> str:
    if owner and (only_field := re.fullmatch(r"(?:data|values?)(\[.*)?", field)):
        return owner + (only_field[1] or "")
    return f"{owner} {field}".strip()
