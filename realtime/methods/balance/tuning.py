"""Every threshold of `balance`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BalanceTuning:
    period: float = 0.8  # seconds between runs of the network, while the picture moves
    # Log odds, from leaving a picture alone to correcting it in full.
    cast_odds: tuple[float, float] = -0.4, 1.6
    same_light: float = 6.0  # degrees within which two views' evidence is for one cast; near 0 is off
    memory: float = 20.0  # seconds over which that evidence fades
    new_view: float = 0.4  # mean change in log light at which a view is as good as a new one
    most_views: float = 3.0  # views of a shot err alike, so they count as no more than this; 1 is off
    least_step: float = 0.006  # of warmth or tint, which moves no 8-bit level by a whole one; 0 is off
    half_confident: float = 4.0  # degrees of expected error at which confidence is one half
    plain_cast: float = 8.0  # degrees; if this much is left alone, the user is told why
    vividness: float = 4.0  # no cast is this many times as strong as the picture's own colours; inf is off
    least_card: float = 0.25  # share of a grey card that must be neither burnt out nor black

    wall_level: float = 0.6  # of the sRGB level of the picture's lighter part, which a wall must reach
    pale_wall: tuple[float, float] = 8.0, 11.0  # degrees of colour: what may be white, and what is paint
    wall_share: tuple[float, float] = 0.2, 0.35  # of the picture, from which walls count at all, and in full
    greenness: tuple[float, float] = 0.4, 0.6  # likewise, of their colour: 1 is pure green, and 0 pure blue
    white: float = 2.0  # degrees within which a thing is white as it stands
    # Share of the pale things that is so, from which the walls are doubted, and taken for paint.
    wall_dissent: tuple[float, float] = 0.04, 0.12


TUNING = BalanceTuning()
