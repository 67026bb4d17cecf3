"""A private X server, with a keyboard, a mouse and screenshots."""

import os
import subprocess

import numpy as np
from PIL import ImageGrab

from tests.helpers.requirements import require_program
from tests.helpers.waiting import wait_for


class Desktop:
    """It has no window manager, so a window opens at the top left and keys go to where the pointer is."""

    def __init__(self, width, height):
        require_program("xdotool")
        screen = ["-screen", "0", f"{width}x{height}x24", "-nolisten", "tcp", "-noreset"]
        self._server = subprocess.Popen(
            [require_program("Xvfb"), "-displayfd", "1", *screen],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.environment = {"DISPLAY": f":{int(self._server.stdout.readline())}", "XDG_SESSION_TYPE": "x11"}
        self.do("mousemove", 5, 5)

    def run(self, *command):
        environment = {**os.environ, **self.environment}
        return subprocess.run([*map(str, command)], env=environment, capture_output=True, text=True).stdout

    def do(self, *arguments):
        return self.run("xdotool", *arguments)

    def press(self, *keys):
        self.do("key", *keys)

    def window(self):
        return wait_for(lambda: self.do("search", "--onlyvisible", "--name", "Evenlight").strip(), "a window")

    def window_size(self):
        geometry = dict(
            line.split("=") for line in self.do("getwindowgeometry", "--shell", self.window()).split()
        )
        return int(geometry["WIDTH"]), int(geometry["HEIGHT"])

    def screenshot(self):
        return np.asarray(ImageGrab.grab(xdisplay=self.environment["DISPLAY"])).astype(int)

    def close(self):
        self._server.terminate()
        self._server.communicate()
