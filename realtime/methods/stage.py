"""What a stage is given, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from realtime.media.frame import Frame
from realtime.methods.camera_profile import CameraProfile
from realtime.render.backend import Image
from realtime.render.corrections import Correction
from realtime.support.arrays import Encoding, Floats, LinearImage, reduced_shape
from realtime.support.settings import Settings

StageSettings = TypeVar("StageSettings", bound=Settings)


@dataclass(frozen=True)
class FrameView:
    """A stage's input. The arrays it returns are new float32 RGB copies, free of NaN."""

    image: Image
    elapsed: float  # seconds since the last frame; infinite for the first, and after time jumps back
    read_picture: Callable[[Path], Frame]  # for a setting that names a picture; stages know no formats
    frozen: bool = False  # keep the estimate of the light as it is
    given_shadow_mask: Floats | None = None  # HxW in 0..1, from the caller

    @property
    def shape(self) -> tuple[int, int]:
        return self.image.shape

    @property
    def encoding(self) -> Encoding:
        return self.image.encoding

    def reduced(self, longer_side: int) -> LinearImage:
        """Cell averages in linear light, never larger than the frame."""
        return self.image.reduced(reduced_shape(self.shape, longer_side))

    def sampled(self, longer_side: int) -> LinearImage:
        """Single pixels on a grid: colours stay unmixed and clipping stays visible."""
        return self.image.sampled(reduced_shape(self.shape, longer_side))

    def linear(self) -> LinearImage:
        """The whole frame."""
        return self.image.sampled(self.shape)


@dataclass(frozen=True, eq=False)
class Analysis:
    """A stage's findings for one frame.

    Maps are callables, so that they cost nothing until asked for. They may run frames later, so
    they must use only arrays that nobody will change. They may return any size.
    """

    correction: Correction
    illuminant: Floats | None = None  # linear RGB, of any scale
    confidence: float | None = None  # 0..1
    illuminant_map: Callable[[], Floats] | None = None
    shadow_mask: Callable[[], Floats] | None = None
    invariant: Floats | None = None  # HxW, unscaled
    details: Mapping[str, Any] = field(default_factory=dict)  # plain values that JSON can hold


class Stage(ABC, Generic[StageSettings]):
    """A method with its memory. To forget, the pipeline builds a new one.

    Building must be cheap. `settings` can be replaced between frames, so read it on each.
    """

    settings_type: ClassVar[type[Settings]]
    gives_grey: ClassVar[bool] = False

    def __init__(self, settings: StageSettings, camera: CameraProfile) -> None:
        self.settings = settings
        self.camera = camera

    @abstractmethod
    def analyse(self, view: FrameView) -> Analysis: ...

    def pinned_settings(self) -> dict[str, Any]:
        """The settings that would fix the present estimate, for saving; empty if there is none."""
        return {}
