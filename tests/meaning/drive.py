"""A simulated Nav2 drive whose speeds are known, as a bag."""

import numpy as np

import episodes
from episodes._timeline.build import build_timeline
from episodes._timeline.options import TimelineOptions
from tests.bags.making import START, TF, TICK, header, ticking, write

LEGS = [(0, 0), (1.0, 0), (0, 0.8), (1.0, 0), (0.5, -0.4), (0, 0), (-0.3, 0), (0, 0.8)]
"""Forward speed and turn rate, each for `STEPS` steps at 10 Hz."""
STEPS = 50
SPEED, TURN = np.repeat(LEGS, STEPS, axis=0).T
YAW = np.append(0, np.cumsum(TURN[:-1])) / 10
PLACE = np.append(0, np.cumsum(SPEED * np.exp(1j * (YAW + TURN / 20)))[:-1]) / 10


def orientation(step):
    """With the sign flips that keeping w positive brings."""
    half = (YAW[step] + np.pi) % (2 * np.pi) / 2 - np.pi / 2
    return {"z": np.sin(half), "w": np.cos(half)}


def pose(step, shift=0.0):
    position = {"x": PLACE[step].real + shift, "y": PLACE[step].imag}
    return {"position": position, "orientation": orientation(step)}


def uncertain(step, shift=0.0):
    return {"pose": pose(step, shift), "covariance": np.random.default_rng(step).random(36)}


def stamped(step, frame):
    return {"header": header(START + step * TICK, frame)}


def odometry(step):
    twist = {"linear": {"x": SPEED[step]}, "angular": {"z": TURN[step]}}
    return stamped(step, "odom") | {"pose": uncertain(step), "twist": {"twist": twist}}


def localised(step):
    """Corrected by half a metre in the middle of the first straight."""
    return stamped(step, "map") | {"pose": uncertain(step, 0.5 * (step > 75))}


def transforms(step):
    base = {"translation": pose(step)["position"], "rotation": orientation(step)}
    drift = {"translation": {"x": 0.5 * (step > 75)}, "rotation": {"w": 1}}
    return {
        "transforms": [
            stamped(step, "odom") | {"child_frame_id": "base_link", "transform": base},
            stamped(step, "map") | {"child_frame_id": "odom", "transform": drift},
        ]
    }


def wheels(step):
    angle = SPEED[:step].sum() / 10
    return {"name": ["left_wheel", "right_wheel"], "position": [angle, angle]}


TOPICS = {
    "/odom": ("nav_msgs/msg/Odometry", odometry),
    "/amcl_pose": ("geometry_msgs/msg/PoseWithCovarianceStamped", localised),
    "/tf": (TF, transforms),
    "/joint_states": ("sensor_msgs/msg/JointState", wheels),
}


def bag(folder, *topics):
    records = [
        record
        for topic in topics or TOPICS
        for record in ticking(topic, TOPICS[topic][0], map(TOPICS[topic][1], range(len(SPEED))))
    ]
    return write(folder, "mcap", sorted(records, key=lambda record: record[2]))


def timeline(source, **options):
    options = {name: tuple(patterns) for name, patterns in options.items()}
    return build_timeline(episodes.read(source, **options), TimelineOptions(**options))


def varying(timeline):
    numeric = (channel for channel in timeline.channels if channel.categories is None)
    return {c.name: c.values for c in numeric if np.nanmax(c.values) > np.nanmin(c.values)}
