"""The profile that a calibration writes, and what it takes over from the one that it replaces."""

from pathlib import Path

from realtime.config.profiles import load_profile
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.reference_lights import resharpened
from realtime.support.atomic import refuse_existing
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_MEASURED_WITH_THE_ANGLE = ("sharpening", "blackbody_colors")


def check_profile_file(path: Path, *, overwrite: bool) -> None:
    if path.suffix.lower() not in (".yaml", ".yml"):
        raise ConfigError(f"{path}: a profile's name must end in .yaml")
    refuse_existing(path, overwrite=overwrite)


def existing_profile(path: Path) -> CameraProfile:
    """An empty one if there is no file. A file with a mistake is refused, since it may hold much work."""
    try:
        return load_profile(path) if path.exists() else CameraProfile()
    except ConfigError as error:
        raise ConfigError(f"{error} (to start afresh, delete the file)") from error


def recalibrated(old: CameraProfile, new: CameraProfile) -> CameraProfile:
    """The new profile with the old one's flash block. Whatever cannot stay as it was gets a notice."""
    if lost := [key for key in _MEASURED_WITH_THE_ANGLE if getattr(old, key) and not getattr(new, key)]:
        log.warning("left out the old profile's %s, which went with its angle", " and ".join(lost))
    flash = old.flash
    if flash and flash.lights and old.sharpening != new.sharpening:
        lights = tuple(resharpened(light, old.sharpening, new.sharpening) for light in flash.lights)
        flash = flash.model_copy(update={"lights": lights})
        log.warning(
            "the reference lights are converted to the new sharpening, which is exact only for grey "
            "surfaces; 'evenlight calibrate flash-lights' measures them anew"
        )
    return new.model_copy(update={"flash": flash})
