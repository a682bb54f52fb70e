"""Single messages of the standard types whose layout is the same in every release."""

from functools import cache
from typing import Any

from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore


def standard_message(kind: str, encoding: str, payload: bytes) -> Any:
    """The message as rosbags gives it, with arrays as views of `payload`. Raises ValueError."""
    try:
        if encoding == "ros1":
            return _store(Stores.ROS1_NOETIC).deserialize_ros1(payload, kind)
        return _store(Stores.ROS2_HUMBLE).deserialize_cdr(payload, kind)
    except SerdeError as error:
        raise ValueError(str(error)) from error


@cache
def _store(release: Stores) -> Typestore:
    store = get_typestore(release)
    transforms = "geometry_msgs/TransformStamped[] transforms"
    store.register(get_types_from_msg(transforms, "tf2_msgs/msg/TFMessage"))
    return store
