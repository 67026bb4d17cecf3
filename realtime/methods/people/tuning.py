"""Every threshold for people. Light is linear, and gains are its natural log."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PeopleTuning:
    most_faces: int = 6  # that are read, the largest first
    # Standard errors by which a reading must differ from good light to be corrected at all, and in full.
    lack: tuple[float, float] = 1.9, 2.9
    cast: tuple[float, float] = 1.9, 2.7
    # How neutral light reads, in level, warmth and tint: most photos are warmer.
    good_light: tuple[float, float, float] = -0.12, -0.1, -0.025
    most_cast: float = 0.7  # that a channel is scaled by
    # Mean spread of a face's sRGB channels, below which it is a grey picture; 0 is off.
    colorless: float = 0.012
    small: float = 0.004  # share of the picture below which a face steers nothing, and at twice which it does
    still_seconds: float = 3.0  # after which a face that never moves, beside one that does, is a picture
    arrival_seconds: float = 0.6  # over which a person's correction comes and goes
    # Over which a lamp on a face is cancelled, since it seldom lights all of the face; 0 is at once.
    lamp_seconds: float = 0.06
    sheen: float = 0.03  # share of the middle of a face that a lift may burn out; 1 is off
    pale: float = 0.3  # saturation in log light within which a thing may be grey

    # With no face to read, a subject's brightest tenth is judged: usual, doubtful and plainly dark.
    highlights: tuple[float, float, float] = 0.65, 0.31, 0.19
    # Shares of the picture, between which things become its subject.
    subject: tuple[float, float] = 0.025, 0.06
    # That the room's brightest tenth may be raised to, along with its subject; 0 is off.
    bright_room: float = 0.75
    # That a subject's darkest parts may be raised to, since a gain thickens a veil; inf is off.
    haze: float = 0.12
    # Within a subject, in log light: a flatter one is not worth lifting.
    contrast: tuple[float, float] = 0.8, 1.6

    texture: float = 0.05  # sRGB contrast that is not taken for an outline
    rim: int = 5  # cells of the map by which an outline may be wrong
    nearby: int = 17  # and over which the colours on either side of it are read


TUNING = PeopleTuning()
