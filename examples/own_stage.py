"""A white balance of your own, run by Evenlight on a video or a picture: python own_stage.py IN OUT"""

import sys

import realtime


def shades_of_grey(image, norm: float = 6.0):
    """The light, from a small linear RGB picture. A norm of 1 is gray world; higher favours bright pixels."""
    return (image**norm).mean(axis=(0, 1)) ** (1 / norm)


realtime.register("shades-of-grey", shades_of_grey)

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    config = {"stages": [{"method": "shades-of-grey", "norm": 4, "smoothing": 1.0}]}  # or the same in YAML
    try:
        realtime.convert(sys.argv[1], sys.argv[2], config)
    except realtime.EvenlightError as error:
        sys.exit(str(error))
