"""What every calibration writes: the profile, its plot and a short report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from realtime.apps.calibrate.profile_file import check_profile_file, existing_profile, recalibrated
from realtime.apps.plot import check_plot, plot_file
from realtime.config.profiles import save_profile
from realtime.methods.camera_profile import CameraProfile
from realtime.support.arrays import Floats
from realtime.support.atomic import refuse_input
from realtime.support.notices import log


@dataclass(frozen=True, eq=False)
class Calibration:
    angle: float
    report: list[str]
    panels: list[Callable[[Any], None]]  # each draws on one of the plot's axes
    matrices: dict[str, Floats] = field(default_factory=dict)  # further fields of the profile


@dataclass(frozen=True)
class Destination:
    profile: Path
    plot: Path | None
    name: str
    overwrite: bool

    def checked(self, inputs: Sequence[Path]) -> "Destination":
        """With the plot's default name filled in. It fails before the work if a file cannot be written."""
        check_profile_file(self.profile, overwrite=self.overwrite)
        existing_profile(self.profile)
        if self.plot is None and find_spec("matplotlib") is None:
            log.warning("there will be no plot, which needs the 'plot' extra")
            return self
        plot = self.plot or self.profile.with_name(f"{self.profile.stem}-plot.png")
        refuse_input(plot, inputs)
        check_plot(plot, overwrite=self.overwrite)
        return replace(self, plot=plot)

    def write(self, calibration: Calibration) -> None:
        matrices: dict[str, Any] = {key: each.round(6).tolist() for key, each in calibration.matrices.items()}
        angle = round(calibration.angle, 2) % 180
        old = existing_profile(self.profile)
        name = self.name or old.name or self.profile.stem
        profile = recalibrated(old, CameraProfile(name=name, invariant_angle=angle, **matrices))
        save_profile(profile, self.profile, overwrite=self.overwrite)
        space = ", after sharpening" if profile.sharpening else ""
        print(f"invariant angle: {angle:.1f} degrees{space}", *calibration.report, sep="\n")
        log.info("wrote %s; use it with --camera-profile", self.profile)
        if self.plot is not None:
            with plot_file(self.plot, panels=len(calibration.panels), overwrite=self.overwrite) as all_axes:
                for draw, axes in zip(calibration.panels, all_axes, strict=True):
                    draw(axes)
            log.info("wrote %s", self.plot)
