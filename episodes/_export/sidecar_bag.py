"""Episodes as a ROS 1 bag, since Foxglove opens files together only if they share a format."""

from pathlib import Path
from typing import Any

from episodes._export.selection import Chosen
from episodes._export.sidecar import EVENTS, STATE, messages
from episodes._files import atomic

_PAIR = "episodes_msgs/msg/KeyValue"
_TYPES = {EVENTS: "episodes_msgs/msg/Event", STATE: "episodes_msgs/msg/State"}
_DEFINITIONS = {
    _PAIR: "string key\nstring value",
    _TYPES[EVENTS]: "time start_time\ntime end_time\nKeyValue[] metadata",
    _TYPES[STATE]: "int32 episode\nstring kind\nfloat64 confidence",
}


def write_bag(log: Chosen, path: Path) -> list[Path]:
    from rosbags.rosbag1 import Writer
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.EMPTY)
    for name, definition in _DEFINITIONS.items():
        store.register(get_types_from_msg(definition, name))
    with atomic(path) as draft, Writer(draft) as writer:
        connections = {
            topic: writer.add_connection(topic, name, typestore=store, latching=1)
            for topic, name in _TYPES.items()
        }
        for topic, time, fields in messages(log):
            message = _message(store.types, topic, fields)
            writer.write(connections[topic], time, store.serialize_ros1(message, _TYPES[topic]))
    return [path]


def _message(types: Any, topic: str, fields: dict[str, Any]) -> Any:
    if topic == STATE:
        return types[_TYPES[STATE]](**fields)
    time = types["builtin_interfaces/msg/Time"]
    start, end = (time(*fields[key].values()) for key in ("start_time", "end_time"))
    return types[_TYPES[EVENTS]](start, end, [types[_PAIR](**pair) for pair in fields["metadata"]])
