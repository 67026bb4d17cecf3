"""Every threshold of `exposure`. Gains are the natural log of light."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ExposureTuning:
    # Added to the log odds of no fault, too dark, too bright and uneven.
    priors: tuple[float, ...] = 0, 1.0, 1.7, -0.5
    # The chance of a fault from which it is mended at all, and in full.
    fault: tuple[float, float] = 0.75, 0.9
    burnt_out: tuple[float, float] = 0.02, 0.08  # likewise, the share that overexposure must clip
    bright: float = 0.88  # an sRGB level that needs no more light
    burnt: float = 1.5  # and one that a plain gain would make, which is far past white; inf is off
    bright_share: tuple[float, float] = 0.03, 0.15  # from which such regions are held at all, and in full
    most_hold: float = 3.0  # on such regions, as a gain dwindles; at 1, white just stays white
    glare: tuple[float, float] = (
        0.55,
        0.7,
    )  # the brightest level: from no light in view, to one that may flare
    flat_black: tuple[float, float] = 0.2, 0.35  # likewise, the share of the picture that is at its darkest
    veil: float = 0.2  # the level to which the blacks may then be raised; 1 is off
    slight: tuple[float, float] = 0.15, 0.35  # a gain that is left alone, and one that is given in full
    # The deviation in sRGB to which noise may be raised with no denoising, or thrice that with.
    most_noise: float = 8 / 255
    least_noise: float = 0.5 / 255  # that is presumed, for the blocks and steps that a codec leaves
    # For 8 bits that a codec has smoothed of all noise, so that its blocks show; 5 is off.
    most_undithered: float = 3.1
    dither: float = 0.2 / 255  # noise that allows 1 more than that
    unseen_noise: float = 1.5 / 255  # below which there is no denoising
    noise_seconds: float = 0.3  # over which a pixel that stands still is averaged
    texture: float = 0.2  # relative contrast that the tone curve keeps as it is, and takes for no edge
    face_doubt: float = 1.0  # errors of a face's reading by which the scene's gain may exceed it


TUNING = ExposureTuning()
