"""Tells a robot's recording from other files and folders, cheaply and without rosbags."""

from pathlib import Path

ROS1_ENDINGS = (".bag", ".bag.active")  # the second is what a killed recorder leaves
ROS2_ENDINGS = (".mcap", ".db3", ".mcap.zstd", ".db3.zstd")
METADATA = "metadata.yaml"


def is_bag(path: Path) -> bool:
    """True for a ROS 1 bag, an MCAP or SQLite file of ROS 2, and a ROS 2 bag's folder."""
    if not path.is_dir():
        return path.name.lower().endswith(ROS1_ENDINGS + ROS2_ENDINGS)
    # A killed recorder writes no metadata, but it names its first file after the folder.
    if any((path / f"{path.absolute().name}_0{ending}").is_file() for ending in ROS2_ENDINGS):
        return True
    try:
        with (path / METADATA).open("rb") as metadata:
            return b"rosbag2_bagfile_information" in metadata.read(4096)
    except OSError:
        return False


def is_ros1_bag(path: Path) -> bool:
    return path.name.lower().endswith(ROS1_ENDINGS) and not path.is_dir()
