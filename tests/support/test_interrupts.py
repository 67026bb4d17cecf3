import subprocess
import sys

from PIL import Image

LOST_IN_A_FINALISER = """
import signal
from realtime.apps.live.session import Session
from realtime.cli.main import main

class Doomed:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

step = Session.step
Session.step = lambda *given: (step(*given), Doomed())[0]
main()
"""


def test_a_kill_that_lands_in_a_finaliser_still_ends_a_live_run(tmp_path):
    Image.new("RGB", (32, 24), (150, 120, 90)).save(tmp_path / "in.png")
    arguments = "live", tmp_path / "in.png", "-p", "local-shift", "--no-window", "--frames", "30"
    done = subprocess.run([sys.executable, "-c", LOST_IN_A_FINALISER, *arguments], capture_output=True)
    assert (done.returncode, b"Traceback" in done.stderr) == (143, False)
