"""What ROS, PX4 and LeRobot define about their fields, stated on the channels of a log."""

from dataclasses import replace

from episodes._log import Log
from episodes._meaning import Meaning
from episodes._readers.meanings import lerobot, px4, ros


def with_meanings(log: Log) -> Log:
    """Other formats state meanings in their own readers, and a plain table has none."""
    meanings: dict[str, Meaning]
    if log.format in ("ulog", "ulog2csv"):
        meanings = px4.ulog_meanings(log)
    elif log.format == "lerobot":
        meanings = lerobot.meanings(log)
    elif ros.holds_messages(log):
        meanings = ros.meanings(log) | px4.bag_meanings(log)
    else:
        return log
    channels = (
        replace(channel, meaning=meanings[channel.name])
        if channel.meaning is None and channel.name in meanings
        else channel
        for channel in log.channels
    )
    return replace(log, channels=tuple(channels))
