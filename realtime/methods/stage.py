"""What a stage is given, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, ClassVar, Generic, TypeVar

from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.shared import Shared
from realtime.methods.timeline.moment import NO_LIGHT, Moment
from realtime.render.backend import Image
from realtime.render.corrections import Correction, NoChange
from realtime.support.arrays import Color, Encoding, Floats, LinearImage, Plane, reduced_shape
from realtime.support.settings import Settings

Strength = Annotated[float, Field(ge=0, le=1, description="How much of the correction to apply; 0 is off.")]
Smoothing = Annotated[float, Field(ge=0, description="Time constant in seconds; 0 treats each frame alone.")]
StageSettings = TypeVar("StageSettings", bound=Settings)


@dataclass(frozen=True)
class FrameView:
    """A stage's input. The arrays it returns are new float32 RGB copies, free of NaN."""

    image: Image
    moment: Moment = field(default_factory=Moment)
    frozen: bool = False  # keep the estimate of the light as it is
    given_shadow_mask: Plane | None = None  # in 0..1, from the caller
    shared: Shared = field(default_factory=Shared)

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
    illuminant: Color | None = None  # of any scale
    confidence: float | None = None  # 0..1
    illuminant_map: Callable[[], LinearImage] | None = None
    shadow_mask: Callable[[], Plane] | None = None
    invariant: Plane | None = None  # unscaled
    details: Mapping[str, Any] = field(default_factory=dict)  # plain values that JSON can hold
    # The log of the gain that it gives the picture as a whole. Later stages can then tell what is left of a
    # change of light; without it, they presume that nothing is.
    gain: Color | None = None
    finish: Correction | None = None  # a second pass, over what `correction` made

    @property
    def passes(self) -> list[Correction]:
        return [each for each in (self.correction, self.finish) if each and not isinstance(each, NoChange)]

    def over_whole(self, image: Image) -> "Analysis":
        """With its maps laid out as the frame is, which may hold two views."""

        def laid_out(make: Callable[[], Floats] | None) -> Callable[[], Floats] | None:
            return make and (lambda: image.whole_map(make()))

        return replace(
            self,
            illuminant_map=laid_out(self.illuminant_map),
            shadow_mask=laid_out(self.shadow_mask),
            invariant=self.invariant if image.whole_shape == image.shape else None,
        )


DRAWN = Analysis(
    NoChange(), details={"reason": "it is drawn, like a slide, so no light falls on it"}, gain=NO_LIGHT
)


class Stage(ABC, Generic[StageSettings]):
    """A method with its memory. To forget, the pipeline builds a new one.

    Building must be cheap. `settings` can be replaced between frames, so read it on each.
    """

    settings_type: ClassVar[type[Settings]]
    gives_grey: ClassVar[bool] = False
    takes_grey: ClassVar[bool] = False  # frames of one channel
    remembers: ClassVar[bool] = True  # if no stage does, the timeline is not run
    # Run backwards, it gives corrections that can be averaged with the usual ones, to look ahead.
    is_reversible: ClassVar[bool] = False
    spares_drawings: ClassVar[bool] = False  # slides, title cards and screen recordings

    def __init__(self, settings: StageSettings, camera: CameraProfile) -> None:
        self.settings = settings
        self.camera = camera

    @abstractmethod
    def analyse(self, view: FrameView) -> Analysis: ...

    def spares(self, view: FrameView) -> bool:
        """Whether to leave a drawn frame as it is."""
        return self.spares_drawings

    def practice_corrections(self) -> list[Correction]:
        """For `warm_up`: corrections that need kernels which its practice frames may not reach."""
        return []

    def pinned_settings(self) -> dict[str, Any]:
        """The settings that would fix the present estimate, for saving; empty if there is none."""
        return {}


class SwitchedOff(Stage[Any]):
    """Holds the place of a stage that is off."""

    takes_grey, remembers = True, False

    def analyse(self, view: FrameView) -> Analysis:
        return Analysis(NoChange(), gain=NO_LIGHT)
