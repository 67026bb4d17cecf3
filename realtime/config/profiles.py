"""Camera profiles on disk."""

from pathlib import Path

from realtime.camera_profile import CameraProfile
from realtime.config.checking import checked
from realtime.config.yaml_files import FORMAT_VERSION, read_yaml, write_yaml


def load_profile(path: Path) -> CameraProfile:
    return checked(CameraProfile, {**read_yaml(path), "version": FORMAT_VERSION}, str(path))


def save_profile(profile: CameraProfile, path: Path, *, overwrite: bool) -> None:
    values = profile.model_dump(mode="json", exclude_none=True)
    write_yaml(
        path,
        values,
        heading="An Evenlight camera profile: use it with --camera-profile.",
        overwrite=overwrite,
    )
