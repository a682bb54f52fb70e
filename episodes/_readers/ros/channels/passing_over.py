"""Topics and fields that say nothing of behaviour, and are left out with a reason."""

from episodes._readers.limits import MAX_ARRAY_LENGTH
from episodes._readers.options import ReadOptions
from episodes._readers.ros.containers.messages import Connection
from episodes._readers.ros.decoding.columns import FieldNames
from episodes._readers.ros.definitions.schema import type_name
from episodes._readers.ros.followers.table import holds_names
from episodes._readers.selection import NOT_SELECTED, array_limit, wants_topic

_BULK = {
    "images": "Image CompressedImage RawImage DisparityImage CompressedVideo FFMPEGPacket"
    " Packet CameraInfo CameraCalibration ImageAnnotations",
    "scans or point clouds": "PointCloud PointCloud2 CompressedPointCloud2"
    " MultiEchoLaserScan VelodyneScan PacketMsg ParticleCloud",
    "maps": "OccupancyGrid OccupancyGridUpdate GridCells GridMap Grid Costmap CostmapUpdate"
    " VoxelGrid Octomap",
    "paths": "Path",
    "drawings": "Marker MarkerArray ImageMarker InteractiveMarkerInit InteractiveMarkerUpdate"
    " SceneUpdate Mesh",
    "audio": "AudioData AudioDataStamped RawAudio",
}
_BULK_PACKAGES = (
    "sensor_msgs stereo_msgs nav_msgs nav2_msgs map_msgs visualization_msgs shape_msgs foxglove"
    " foxglove_msgs grid_map_msgs octomap_msgs velodyne_msgs ouster_ros ouster_sensor_msgs"
    " audio_common_msgs theora_image_transport ffmpeg_image_transport_msgs point_cloud_interfaces"
)
_HOUSEKEEPING = {
    "rosgraph_msgs/Log": "console messages",
    "rcl_interfaces/Log": "console messages",
    "foxglove/Log": "console messages",
    "rosgraph_msgs/Clock": "the simulated clock",
    "rosgraph_msgs/TopicStatistics": "middleware statistics",
    "statistics_msgs/MetricsMessage": "middleware statistics",
    "rcl_interfaces/ParameterEvent": "parameter changes",
    "dynamic_reconfigure/Config": "parameter changes",
    "dynamic_reconfigure/ConfigDescription": "parameter descriptions",
    "rosbag2_interfaces/WriteSplitEvent": "the recorder's own events",
    "bond/Status": "heartbeats",
    "smach_msgs/SmachContainerStructure": "a state machine's structure",
}


def why_topic_is_unread(connection: Connection, options: ReadOptions) -> str | None:
    if holds_names(connection.type):
        return None
    if not wants_topic(connection.name, options):
        return NOT_SELECTED
    kind = type_name(connection.type.replace(".", "/"))
    package, _, stem = kind.partition("/")
    if _is_named(connection.name, options):
        return None
    if stem == "LaserScan":
        globs = [pattern for pattern in options.include if "*" in pattern]
        if array_limit(connection.name, globs) > MAX_ARRAY_LENGTH:
            return None
        return f"bulk data: scans ({connection.type}); name it with --include to read it"
    for content, stems in _BULK.items():
        if package in _BULK_PACKAGES.split() and stem in stems.split():
            return f"bulk data: {content} ({connection.type})"
    is_service = connection.name.endswith("/_service_event")
    if chatter := "service calls" if is_service else _HOUSEKEEPING.get(kind):
        return f"{chatter}; name it with --include to read it"
    return None


def why_field_is_unread(field: FieldNames) -> str | None:
    if field[-2:] == ("header", "seq"):
        return "a message counter"
    if field[-1] == "uuid" or field[-2:] == ("goal_id", "id"):
        return "a unique identifier"
    return None


def _is_named(topic: str, options: ReadOptions) -> bool:
    """By its own name or a field's, not by a glob that happens to match."""
    patterns = (f"/{pattern.strip('/')}/" for pattern in (*options.include, *options.keep))
    return any(pattern.startswith(f"{topic}/") for pattern in patterns)
