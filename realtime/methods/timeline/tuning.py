"""Every threshold of the timeline. Light is in natural-log units, and levels are sRGB values from 0 to 1."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TimelineTuning:
    noise: float = 0.01  # a difference of level that is not told from noise: detail, or from black
    still: float = 0.99  # correlation of detail above which no flow is sought; over 1 always seeks it
    still_error: float = 0.005  # of the change of light without any flow, below which the camera is still
    tolerance: float = 0.08  # by which a cell's light may differ from the picture's, and still agree
    # And this share of the change too, since a camera's curve moves levels unequally.
    tone_curve: float = 0.35
    least_agreement: float = 0.2  # share of the cells that must agree for the light to have changed at all
    # What is added to the next for each frame's width that is panned in a second; 0 is off.
    turning: float = 0.3
    slight_change: float = 0.004  # of light, below which the frames are not aligned to measure it; 0 is off
    least_change: float = 0.015  # of light that is cancelled, since smaller errors add up in a pan; 0 is off

    # Of aligned detail: below these, two frames are unrelated if their histograms are alike, and if not. 0 is
    # off.
    cut_correlations: tuple[float, float] = 0.24, 0.6
    cut_histograms: tuple[float, float] = 0.12, 0.25  # how far apart those are, in light
    cut_drop: float = 0.25  # from the last pair's correlation: unlike a fast pan, a cut is sudden; 2 is off
    jump: float = 0.4  # a change of light in one frame that no fade and no flicker makes
    cover_seconds: float = 1.5  # for which a view of one vivid colour passes for a covered lens; 0 is off

    fade_rates: tuple[float, float] = 0.1, 3.0  # of contrast, a second; faster is a switch
    fade_depth: float = 0.8  # of gradual darkening within about a second, which is a fade whatever its form
    faint: float = 0.1  # range of levels of a picture that is only beginning to fade in
    black_card: float = 0.85  # share of a title card that is black; over 1 is off
    settle_seconds: float = 0.2  # for which a fade or a jump must rest to be over

    # The spans in which one is sought, with its rest.
    dissolve_seconds: tuple[float, ...] = 0.7, 1.0, 1.4, 2.0
    dissolve_step: float = 0.06  # between the levels of its two sides, at least; inf is off
    dissolve_motion: float = 0.5  # by which its frames may be no mixture, against that step
    dissolve_likeness: float = 0.36  # the most that the aligned detail of its two sides may correlate

    # The share of a drawing that is fills of colour, or else fills that may be black or white; over 1 is off.
    drawn_fills: tuple[float, float] = 0.45, 0.8
    drawn_shading: float = 0.12  # the most of it that may be almost a fill's colour, against the fills
    # Of print, at least, in the rows that are read; and how many more if none of the picture were fills.
    drawn_strokes: tuple[int, int] = 12, 500
    still_drawn: float = 0.7  # the share of all that which keeps a drawing one

    backdrop_seconds: float = 6.0  # after which something that came and stayed is part of the view
    # Mean change of a calm view, beyond the usual, from which estimates count less; inf is off.
    intrusion: float = 0.02
    least_pan: float = 0.001  # of the frame, from one to the next: below it the camera only trembles
    # Change in the log of a level that is the flow's error, and frees no map to change.
    map_noise: float = 0.03
    # The most that it moves otherwise in one time constant, in the same units; inf is off.
    map_speed: float = 0.4
    surprise: float = 0.05  # share of the picture whose unexplained change calls for new maps; 1 is off
    lag_seconds: float = 0.16  # that a network may take beside later frames; 0 waits for it
    routine_lag: float = 0.5  # or this share of a period, for a value in a calm light; 0 is off
    # The mean change of the cells from which an estimate serves just one period, so half of it allows two;
    # and the most periods that this allows, where 1 is off.
    value_rest: tuple[float, float] = 0.4, 3.0
    map_rest: tuple[float, float] = 0.05, 2.0
    patience: float = 4.0  # how many periods an estimate serves while nothing moves; 1 is off


TUNING = TimelineTuning()
