"""The follower of each type that has one."""

from collections.abc import Callable
from functools import partial

from episodes._readers.ros.definitions.schema import type_name
from episodes._readers.ros.followers import goals, nav2, states, statistics
from episodes._readers.ros.followers.follower import Follower

_PY_TREES = partial(states.ActiveState, states.py_trees, "behaviours", keeps_fields=True)
_FOLLOWERS: dict[str, Callable[[], Follower]] = {
    "nav2_msgs/BehaviorTreeLog": nav2.ActiveNode,
    "py_trees_ros_interfaces/BehaviourTree": _PY_TREES,
    "py_trees_msgs/BehaviourTree": _PY_TREES,
    "smach_msgs/SmachContainerStatus": partial(states.ActiveState, states.smach, "active_states"),
    "yasmin_msgs/StateMachine": partial(states.ActiveState, states.yasmin, "states"),
    "actionlib_msgs/GoalStatusArray": partial(goals.NewestGoal, goals.ROS1_STATUSES, "goal_id"),
    "action_msgs/GoalStatusArray": partial(goals.NewestGoal, goals.ROS2_STATUSES, "goal_info"),
}


def follower_for(
    topic: str, kind: str, up_to_date: Callable[[str], Follower | None]
) -> Follower | None:
    """`up_to_date` gives another topic's follower, once it has seen its messages so far."""
    if holds_names(kind):
        return statistics.Names()
    if kind.endswith("/StatisticsValues"):
        return statistics.Values(partial(up_to_date, topic.removesuffix("values") + "names"))
    new = _FOLLOWERS.get(type_name(kind))
    return new() if new else None


def holds_names(kind: str) -> bool:
    """Such a topic is read even if it is not selected, for the sake of the values."""
    return kind.endswith("/StatisticsNames")
