"""Shadow edges: Lu's (2006, 5.3.3), or closed outlines from more evidence."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.angle import AngleSettings, AngleTracker
from realtime.methods.scene.watcher import find_scene
from realtime.methods.shadows.edges import outline, shadow_edges, thickened
from realtime.methods.shadows.given_mask import GivenMask, MaskSettings
from realtime.methods.shadows.outlines import outlines, shadow_regions
from realtime.methods.shadows.regions import near_heads, protected
from realtime.methods.shadows.smoothing import mean_shift, sparse_bilateral
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.render.corrections import Replacement
from realtime.support.arrays import LinearImage, Mask, Plane, resized


class EdgeSettings(AngleSettings, MaskSettings):
    size: Annotated[int, Field(ge=16)] | Literal["full"] = Field(
        480, description="The longer side, in pixels, of the copy that is searched. full is for stills."
    )
    evidence: Literal["all", "lu"] = Field(
        "all",
        description="all takes closed outlines from the scene network, and keeps those that Lu's test and "
        "skylight's colour bear out. lu is the paper's test alone, pixel by pixel.",
    )
    filter: Literal["fast", "mean-shift"] = Field(
        "fast",
        description="For `evidence: lu`: how texture is flattened first. mean-shift is the paper's, "
        "and too slow for live use.",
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
        description="For `evidence: lu`: an edge is still a shadow's if the invariant's crosses it at more "
        "than this many degrees. 90 is off.",
    )
    thickening: int = Field(2, ge=0, le=50, description="Dilations, which close gaps and cover the penumbra.")


@dataclass(frozen=True, eq=False)
class Edges:
    image: LinearImage  # the copy that was searched
    marks: Mask
    inside: Mask | None = None  # the shadows themselves, if the edges are closed
    spared: Plane | None = None  # 1 on people and vehicles, at any size


Edged = TypeVar("Edged", bound=EdgeSettings)


class EdgeStage(Stage[Edged]):
    """A stage that starts from shadow edges."""

    def __init__(self, settings: Edged, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._angle = AngleTracker(camera)
        self._given = GivenMask()

    def find_edges(self, view: FrameView, *, rebuilds: bool = False) -> Edges:
        """For a stage that `rebuilds` the picture, people and vehicles are kept out of the shadows."""
        settings = self.settings
        # Outlines are judged by their mean, so for them single pixels will do.
        read = view.reduced if rebuilds or settings.evidence == "lu" else view.sampled
        image = view.linear() if settings.size == "full" else read(settings.size)
        given = self._given.read(view, settings, (image.shape[0], image.shape[1]))
        if given is not None:
            return Edges(image, thickened(outline(given), settings.thickening), given > 0.5)
        angle, sharpening = self._angle.update(view, settings), self.camera.sharpening
        limits = {
            "edge_threshold": settings.edge_threshold,
            "invariant_threshold": settings.invariant_threshold,
        }
        if settings.evidence == "lu":
            smooth = mean_shift if settings.filter == "mean-shift" else sparse_bilateral
            edges = shadow_edges(
                image,
                angle,
                sharpening,
                smooth=smooth,
                orientation_threshold=settings.orientation_threshold,
                **limits,
            )
            return Edges(image, thickened(edges, settings.thickening))
        maps = find_scene(view).maps
        spared = protected(maps, near_heads(maps)) if rebuilds else None
        odds = maps.shadow_odds if spared is None else np.minimum(maps.shadow_odds, 8 - 16 * spared)
        inside = shadow_regions(image, resized(odds, image.shape), angle, sharpening, **limits)
        return Edges(image, thickened(outlines(inside), settings.thickening), inside, spared)

    def pinned_settings(self) -> dict[str, Any]:
        return {"angle": round(self._angle.angle, 2)}


class ShadowEdges(EdgeStage[EdgeSettings]):
    settings_type = EdgeSettings
    gives_grey = True

    def analyse(self, view: FrameView) -> Analysis:
        edges = self.find_edges(view).marks
        return Analysis(Replacement(edges.astype(np.float32)), details={"angle": self._angle.angle})
