"""All that a registered pair shows: its masks, the lift that removes its shadows, and its light."""

from functools import cached_property

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.flash.ambient_light import AmbientLight, ambient_light
from realtime.methods.flash.masks import find_masks
from realtime.methods.flash.pair import Pair
from realtime.methods.flash.recovery import Lift, find_lift
from realtime.methods.invariant.projection import sharpened

WORKING_SIDE = 640


class PairAnalysis:
    def __init__(self, pair: Pair, camera: CameraProfile) -> None:
        self.pair = pair = pair.shrunk(WORKING_SIDE)
        self.camera = camera
        ambient, pure_flash = (sharpened(each, camera.sharpening) for each in (pair.ambient, pair.pure_flash))
        self.masks = find_masks(ambient, pure_flash, pair.usable)

    @cached_property
    def lift(self) -> Lift:
        return find_lift(self.pair.ambient, self.pair.pure_flash, self.masks)

    def light(self, flash_kelvin: float) -> AmbientLight:
        return ambient_light(self.pair, self.masks.lit, self.camera, flash_kelvin)
