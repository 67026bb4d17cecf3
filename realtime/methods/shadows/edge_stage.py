"""Lu's shadow edges (2006, 5.3.3)."""

from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.angle import AngleSettings, AngleTracker
from realtime.methods.shadows.edges import outline, shadow_edges, thickened
from realtime.methods.shadows.given_mask import GivenMask, MaskSettings
from realtime.methods.shadows.smoothing import mean_shift, sparse_bilateral
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.render.corrections import Replacement
from realtime.support.arrays import LinearImage, Mask


class EdgeSettings(AngleSettings, MaskSettings):
    size: Annotated[int, Field(ge=16)] | Literal["full"] = Field(
        480, description="The longer side, in pixels, of the copy that is searched. full is for stills."
    )
    filter: Literal["fast", "mean-shift"] = Field(
        "fast",
        description="How texture is flattened first. mean-shift is the paper's, and too slow for live use.",
    )
    edge_threshold: float = Field(
        0.5,
        gt=0,
        description="The least step in log brightness that starts an edge. Lower finds softer shadows.",
    )
    invariant_threshold: float = Field(
        0.1,
        ge=0,
        description="A step in the invariant above this is a change of material. Higher marks more edges.",
    )
    orientation_threshold: float = Field(
        60.0,
        ge=0,
        le=90,
        description="Degrees: an edge is still a shadow's if the invariant's crosses it at more than this. "
        "90 is off.",
    )
    thickening: int = Field(2, ge=0, le=50, description="Dilations, which close gaps and cover the penumbra.")


Edged = TypeVar("Edged", bound=EdgeSettings)


class EdgeStage(Stage[Edged]):
    """A stage that starts from shadow edges."""

    def __init__(self, settings: Edged, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._angle = AngleTracker(camera)
        self._given = GivenMask()

    def find_edges(self, view: FrameView) -> tuple[LinearImage, Mask]:
        settings = self.settings
        image = view.linear() if settings.size == "full" else view.reduced(settings.size)
        given = self._given.read(view, settings, (image.shape[0], image.shape[1]))
        if given is not None:
            return image, thickened(outline(given), settings.thickening)
        edges = shadow_edges(
            image,
            self._angle.update(view, settings),
            self.camera.sharpening,
            smooth=mean_shift if settings.filter == "mean-shift" else sparse_bilateral,
            edge_threshold=settings.edge_threshold,
            invariant_threshold=settings.invariant_threshold,
            orientation_threshold=settings.orientation_threshold,
        )
        return image, thickened(edges, settings.thickening)

    def pinned_settings(self) -> dict[str, Any]:
        return {"angle": round(self._angle.angle, 2)}


class ShadowEdges(EdgeStage[EdgeSettings]):
    settings_type = EdgeSettings
    gives_grey = True

    def analyse(self, view: FrameView) -> Analysis:
        _, edges = self.find_edges(view)
        return Analysis(Replacement(edges.astype(np.float32)), details={"angle": self._angle.angle})
