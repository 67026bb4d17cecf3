"""Someone at the window, with a real keyboard and mouse."""

import numpy as np


class User:
    def __init__(self, desktop, run):
        self.desktop, self.run, self.press, self.do = desktop, run, desktop.press, desktop.do

    def sees(self, condition, what):
        self.run.until(lambda: condition(self.desktop.screenshot()), what)

    def sees_at(self, point, color):
        self.sees(lambda shot: np.abs(shot[point[::-1]] - color).max() <= 3, f"{color} at {point}")

    def sees_grey_at(self, point):
        self.sees(
            lambda shot: np.ptp(shot[point[::-1]]) <= 8 and shot[point[::-1]].min() > 60, f"grey at {point}"
        )

    def clicks(self, x, y):
        self.do("mousemove", x, y, "sleep", 0.2, "mousedown", 1, "sleep", 0.2, "mouseup", 1, "sleep", 0.2)

    def chooses(self, menu, entry):
        """On a busy machine a menu is slow to show, and a click that comes before it only closes it."""
        self.sees(lambda shot: not shows_menu(shot, menu[0]), "no menu")
        self.clicks(*menu)
        self.sees(lambda shot: shows_menu(shot, menu[0]), "the menu")
        self.clicks(*entry)

    def drags(self, start, end):
        self.do("mousemove", *start, "sleep", 0.2, "mousedown", 1, "sleep", 0.2, "mousemove", *end)
        self.do("sleep", 0.3, "mouseup", 1, "sleep", 0.2)

    def saved(self, suffix):
        return self.run.until(lambda: next(self.run.folder.glob(f"evenlight-*{suffix}"), None), suffix)

    def figure_is(self, key, value):
        self.run.until(lambda: self.run.figures[-1][key] == value, f"{key} to be {value}")

    def quits(self):
        self.press("q")
        assert self.run.process.wait(120) == 0, self.run.log


def shows_menu(shot, x):
    return (shot[:, x] == (36, 39, 44)).all(-1).sum() > 10


def amber_pixels(shot):
    return (np.abs(shot - (255, 200, 97)).max(-1) < 40).sum()
