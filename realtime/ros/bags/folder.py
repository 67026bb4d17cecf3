"""What a ROS 2 bag's folder says of itself. The files alone are enough to read it."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import yaml

from realtime.ros.bag_names import METADATA, ROS2_ENDINGS
from realtime.support.notices import log
from realtime.support.ordering import natural_order


@dataclass(frozen=True)
class Manifest:
    files: list[Path]
    counts: Counter[str] | None = None  # messages on each topic
    digests: dict[str, str] = field(default_factory=dict)  # each type's hash
    compression_mode: str = ""  # "", "file" or "message"
    custom_data: dict[str, str] = field(default_factory=dict)


def read_manifest(folder: Path) -> Manifest:
    try:
        return _parsed(folder)
    except (OSError, yaml.YAMLError, AttributeError, LookupError, TypeError, ValueError):
        log.warning("%s has no usable %s; reading the files that are there", folder, METADATA)
    present = [path for path in folder.iterdir() if path.name.lower().endswith(ROS2_ENDINGS)]
    # A file that is also there unpacked was being compressed when the recorder stopped.
    return Manifest(
        sorted((path for path in present if path.with_suffix("") not in present), key=natural_order)
    )


def _parsed(folder: Path) -> Manifest:
    values = yaml.safe_load((folder / METADATA).read_bytes())["rosbag2_bagfile_information"]
    counts, digests = Counter[str](), {}
    for entry in values["topics_with_message_count"]:
        topic = entry["topic_metadata"]
        counts[topic["name"]] += entry["message_count"]
        digests[topic["type"]] = topic.get("type_description_hash") or ""
    files = [folder / PurePosixPath(name).name for name in values["relative_file_paths"]]
    if not all(file.name.lower().endswith(ROS2_ENDINGS) for file in files):
        raise ValueError("a file of unknown storage")
    custom = {str(key): str(value) for key, value in (values.get("custom_data") or {}).items()}
    mode = str(values.get("compression_mode")).lower()
    return Manifest(files, counts, digests, mode if mode in ("file", "message") else "", custom)
