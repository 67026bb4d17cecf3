"""Headless Chromium, driven over its debugging pipe."""

import base64
import itertools
import json
import shutil
import subprocess

from tests.helpers.requirements import require

_FLAGS = (
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--remote-debugging-pipe",
)


class Browser:
    def __init__(self, url, profile):
        program = next(
            filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
        )
        require(program, "Chromium")
        self._process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 <&- >&2', "sh", program, *_FLAGS, f"--user-data-dir={profile}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._numbers, self._tab = itertools.count(1), {}
        target = self._call("Target.createTarget", url=url)
        self._tab = self._call("Target.attachToTarget", **target, flatten=True)

    def _call(self, method, **parameters):
        number = next(self._numbers)
        request = {"id": number, "method": method, "params": parameters, **self._tab}
        self._process.stdin.write(json.dumps(request).encode() + b"\0")
        self._process.stdin.flush()
        while True:
            characters = iter(lambda: self._process.stdout.read(1), b"")
            answer = json.loads(b"".join(itertools.takewhile(lambda each: each != b"\0", characters)))
            if answer.get("id") == number:
                return answer.get("result", {})

    def evaluate(self, script):
        return (
            self._call("Runtime.evaluate", expression=script, returnByValue=True)
            .get("result", {})
            .get("value", "")
        )

    def text(self, element):
        return self.evaluate(f"document.getElementById('{element}')?.textContent")

    def drag(self, element, *places):
        """Press the mouse at the first share of an element's width, and let go at the last."""
        box = self.evaluate(f"document.getElementById('{element}').getBoundingClientRect().toJSON()")
        steps = [
            ("mousePressed", places[0]),
            *(("mouseMoved", each) for each in places[1:]),
            ("mouseReleased", places[-1]),
        ]
        for kind, place in steps:
            point = {"x": box["x"] + place * box["width"], "y": box["y"] + box["height"] / 2}
            self._call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **point)

    def type_in(self, element, text):
        self.evaluate(f"document.getElementById('{element}').focus()")
        for character in text:
            self._call("Input.dispatchKeyEvent", type="char", text=character)

    def screenshot(self):
        """As the bytes of a PNG file."""
        return base64.b64decode(self._call("Page.captureScreenshot")["data"])

    def close(self):
        self._process.terminate()
        self._process.communicate()
