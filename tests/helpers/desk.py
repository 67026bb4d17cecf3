"""A live session with no window."""

from PIL import Image

from realtime.apps.live.feed import Feed
from realtime.apps.live.session import Request, Session
from realtime.apps.live.source_choice import choose_source
from realtime.config.loading import load_config
from tests.helpers.waiting import wait_for

WARM, COLD = (170, 130, 90), (90, 130, 170)


class Desk:
    """A session on a config file, stepped by the test."""

    def __init__(self, folder):
        self.path = folder / "my.yaml"
        for name, color in (("warm", WARM), ("cold", COLD)):
            Image.new("RGB", (64, 48), color).save(folder / f"{name}.png")
        self.edit()
        request = Request(load_config(self.path), lambda: load_config(self.path))
        self.feed = Feed(request.config.source, lambda settings: choose_source(settings, hold_still=True))
        self.session = Session(request, self.feed)
        self.until(lambda: self.session.latest)

    def edit(self, strength=0, source="warm.png", outputs=""):
        stage = f"stages: [{{method: local-shift, strength: {strength}}}]"
        self.path.write_text(f"{stage}\nsource: {{input: {source}}}\noutputs: {{{outputs}}}\n")

    def until(self, condition):
        return wait_for(lambda: (self.session.step(0.01), condition())[1])

    def choose(self, preset):
        self.session.tuner.choose(preset)
        self.until(lambda: not self.session.pipeline.is_preparing)
        self.run_on(1)

    def run_on(self, frames=3):
        count = self.session.meter.count
        self.until(lambda: self.session.meter.count >= count + frames)

    @property
    def color(self):
        return tuple(self.session.latest.after.to_array()[24, 32].tolist())

    def close(self):
        self.session.outputs.close()
        self.feed.close()
