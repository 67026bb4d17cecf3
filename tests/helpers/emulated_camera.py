"""Builds the emulated webcam of emulated_camera.c."""

import subprocess
from pathlib import Path

import cv2
import numpy as np

from tests.helpers.requirements import require_program

INDEX = 63


def emulated_camera(folder, picture):
    """The environment in which a process sees a camera that shows this RGB picture, with a little noise."""
    library = folder / "camera.so"
    source = Path(__file__).with_suffix(".c")
    subprocess.run(
        [require_program("cc"), "-std=gnu11", "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True
    )
    for number in range(2):
        noisy = np.minimum(picture, 254) + np.uint8(number)
        cv2.cvtColor(cv2.resize(noisy, (640, 480)), cv2.COLOR_RGB2YUV_YUY2).tofile(folder / f"{number}.yuyv")
        cv2.imwrite(str(folder / f"{number}.jpg"), cv2.resize(noisy, (1280, 720))[..., ::-1])
    return {"LD_PRELOAD": str(library), "EMULATED_CAMERA": str(folder)}
