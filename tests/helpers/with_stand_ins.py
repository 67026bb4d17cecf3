"""Runs `evenlight` with a driver for the virtual camera, and a count of the window's redraws.

Both write to the current folder: `sent.npy` is the last picture, and `drawn.txt` has a mark for each redraw.
"""

import os
from pathlib import Path

import glfw
import numpy as np
import pyvirtualcam

from realtime.cli.main import main


class Driver:
    def __init__(self, *, width, height, **_):
        self.shape = height, width, 3

    def send(self, pixels):
        np.save("sending.npy", pixels.reshape(self.shape)[..., ::-1])
        Path("sending.npy").replace("sent.npy")

    def device(self):
        return "the stand-in"

    def close(self):
        pass


def swap_buffers(window, swap=glfw.swap_buffers):
    with Path("drawn.txt").open("a") as marks:
        marks.write("i" if glfw.get_window_attrib(window, glfw.AUTO_ICONIFY) else ".")
    swap(window)


if __name__ == "__main__":
    pyvirtualcam.camera.BACKENDS = {} if os.environ.get("NO_DRIVER") else {"stand-in": Driver}
    glfw.swap_buffers = swap_buffers
    main()
