"""This method as plain functions, for `realtime.methods`."""

from typing import Any, Literal

from realtime.methods.arguments import checked, linear_light
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.retinex_grid.stage import RetinexGrid, RetinexSettings
from realtime.methods.stage import FrameView
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import LinearImage


def grid_retinex(
    image: Any,
    *,
    p1: float = 0.0005,
    p2: float = 0.005,
    sigma: float = 0.2,
    output: Literal["sigmoid", "linear"] = "sigmoid",
) -> LinearImage:
    """The picture that the grid of Ebner 2003 gives at rest, HxWx3 in 0..1 (eq. 7 to 12).

    Each pixel's distance from its local average is stretched by the greatest deviation nearby. `p1` and `p2`
    are the paper's rates on a grid of 256, which is used at any size. `output` chooses eq. 11, whose width is
    `sigma`, or eq. 12. It assumes that every neighbourhood averages to grey and spans the full range.
    """
    stage = RetinexGrid(checked(RetinexSettings, p1=p1, p2=p2, sigma=sigma, output=output), CameraProfile())
    light = CpuImage(linear_light(image), "linear", "rgb")
    return light.corrected(stage.analyse(FrameView(light)).correction).to_array()
