"""Camera profiles on disk."""

from pathlib import Path

from realtime.config.checking import checked
from realtime.config.yaml_files import FORMAT_VERSION, read_yaml, write_yaml
from realtime.methods.camera_profile import CameraProfile
from realtime.support.errors import ConfigError


def load_profile(path: Path) -> CameraProfile:
    values = read_yaml(path)
    if values.keys() & {"extends", "stages"}:
        raise ConfigError(f"{path} is a config, not a camera profile; give it to `config`")
    return checked(CameraProfile, {**values, "version": FORMAT_VERSION}, str(path))


def save_profile(profile: CameraProfile, path: Path, *, overwrite: bool) -> None:
    values = profile.model_dump(mode="json", exclude_none=True)
    write_yaml(
        path,
        values,
        heading="An Evenlight camera profile: use it with --camera-profile.",
        overwrite=overwrite,
    )
