"""Runs `evenlight live` as a user would, in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.helpers.waiting import wait_for


class LiveRun:
    """Its notices go to `folder`/log.txt, and its figures to `folder`/stats.jsonl."""

    def __init__(self, folder, *arguments, command="live", environment=None, stand_ins=False):
        self.folder = folder
        line = [command, *map(str, arguments), "--set", "outputs.stats=stats.jsonl"]
        program = [Path(__file__).with_name("with_stand_ins.py")] if stand_ins else ["-m", "realtime"]
        with (folder / "log.txt").open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, *program, *line],
                cwd=folder,
                env={**os.environ, "EVENLIGHT_DEBUG": "1", **(environment or {})},
                stdin=subprocess.DEVNULL,
                stderr=log,
            )

    @property
    def log(self):
        return (self.folder / "log.txt").read_text()

    @property
    def figures(self):
        path = self.folder / "stats.jsonl"
        return [json.loads(line) for line in path.read_text().split("\n")[:-1]] if path.exists() else []

    def until(self, condition, what=None):
        def check():
            assert self.process.poll() is None, self.log
            return condition()

        return wait_for(check, what)

    def until_frames(self, count):
        self.until(lambda: len(self.figures) >= count, f"{count} frames")

    def close(self):
        self.process.kill()
        self.process.wait()
