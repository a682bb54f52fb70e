"""ROS 1 bags, ROS 2 bags and MCAP files.

`containers` yields raw messages, `definitions` says how their bytes are laid out, `decoding` turns
batches of them into columns, and `channels` names the columns and puts them on one clock.
"""

from episodes._readers.ros.reading import read
from episodes._readers.ros.recognising import recognise

__all__ = ["read", "recognise"]
