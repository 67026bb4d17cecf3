"""Every threshold of the shadow stages, but those that Lu's thesis sets.

A loss is a share of the sRGB value.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ShadowTuning:
    mask_bias: float = 1.2  # log odds: the mask would rather mark too much than miss a small shadow; 0 is off
    odds_per_level: float = 30.0  # how fast the odds may follow a change in the picture; see MapFollower
    texture: float = 0.06  # relative contrast below which detail is kept as texture, not taken for an edge
    most_lost: float = 0.9  # deeper shadows hold little but noise
    noise: float = 0.03  # a loss that is not told from none
    penumbra: int = 5  # pixels of the map over which a shadow may reach past its outline
    # A change in the log of a level that the flow leaves, and the share of the shadows that must have one for
    # them to be measured again before the next maps; 0 measures every frame.
    unexplained: tuple[float, float] = 0.05, 0.02

    faintest: float = 0.15  # the chance of shadow at which a region ends
    # The mean chance from which a region is lifted at all, and in full. A mistake shows more in a large one.
    small_region: tuple[float, float] = 0.5, 0.7
    large_region: tuple[float, float] = 0.78, 0.86
    # Pixels of no chance that are counted into each region, which sinks the smallest; 0 is off.
    speck: float = 4.0
    large: float = 0.28  # share of the picture
    # The chance from which a person or vehicle is spared at all, and in full.
    things: tuple[float, float] = 0.3, 0.6
    near_face: float = 0.015  # share of the picture from which a face is relit, and not spared; 1 is off

    lit_reach: int = 21  # in threes of pixels: how far away lit ground bounds the lift
    almost_lit: float = 0.15  # log ratio of levels within which a pixel is a lit gap in the mask; 0 is off
    glint: float = 1.03  # the most that a narrow thing is lifted past the brightest around it; 20 is off
    # How much more red than blue a shadow usually loses; it may lose none more, or twice that.
    skylight: float = 0.11
    odd_color: float = 0.07  # a difference between the channels' losses that skylight does not explain

    lit_support: float = 0.02  # share of a neighbourhood that must be lit to give the error of reintegration
    outline_reach: float = 0.009  # of the longer side: how far from an outline its two sides are read
    shortest_outline: float = 0.06  # of the longer side: one of this length has half the benefit of the doubt
    least_blueness: float = 0.04  # in log light, of the shaded side of an outline against the lit


TUNING = ShadowTuning()
