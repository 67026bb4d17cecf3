"""What the plain functions of `realtime.methods` share."""

from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError

from realtime.color.transfer import decode
from realtime.support.arguments import as_array, check_frame
from realtime.support.arrays import LinearImage
from realtime.support.errors import ConfigError
from realtime.support.settings import Settings

Checked = TypeVar("Checked", bound=Settings)


def linear_light(image: Any) -> LinearImage:
    """Floats are linear already; whole numbers are sRGB."""
    pixels = as_array(image)
    pixels = pixels.astype(np.float32) if pixels.dtype.kind == "f" else pixels
    check_frame(pixels)
    return np.ascontiguousarray(decode(pixels, "linear" if pixels.dtype.kind == "f" else "srgb"))


def checked(kind: type[Checked], **arguments: Any) -> Checked:
    """A function's arguments have the limits of the stage's settings of the same names."""
    try:
        return kind(**arguments)
    except ValidationError as error:
        name, reason = str(error.errors()[0]["loc"][0]), error.errors()[0]["msg"]
        raise ConfigError(
            f"{name} cannot be {arguments[name]!r}: {reason.removeprefix('Value error, ')}"
        ) from None
