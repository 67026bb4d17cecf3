"""Takes the stages through waiting frames in one direction, for their findings alone."""

from dataclasses import replace

from realtime.config.schema import Config
from realtime.methods.stage import Analysis
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.timeline import Timeline
from realtime.pipeline.grading.shots import Held, Shot, as_first
from realtime.pipeline.loading import load
from realtime.pipeline.pipeline import Pipeline


class Run(Pipeline):
    """Of the first `count` stages. Through a dissolve it holds what it found in the shot before."""

    def __init__(self, config: Config, count: int, *, is_backward: bool) -> None:
        super().__init__(replace(config, stages=config.stages[:count], backend="cpu"))
        self._count, self._is_backward = count, is_backward
        self._shot: Shot | None = None
        self._moment, self._clock = Moment(), 0.0

    def findings(self, held: Held) -> list[Analysis]:
        self._frozen = held.share < 1 and self._shot is not None
        if self._frozen:
            moment = Moment(
                abs(held.clock - self._clock), False, is_drawn=self._moment.is_drawn, cells=held.moment.cells
            )
        elif held.shot is self._shot:
            moment = self._measured(held)
        else:
            self._shot, self._timeline = held.shot, Timeline()
            self._config = replace(self._config, stages=held.shot.config.stages[: self._count])
            moment = as_first(self._measured(held))
        self._moment, self._clock = moment, held.clock
        image = load(self._backend, held.frame, self._config.layout, held.planes)
        return self._through_stages(image, held.clock, moment, render=False)[1].analyses

    def _measured(self, held: Held) -> Moment:
        if self._is_backward:
            return self._timeline.advance_to(held.thumbnail, -held.clock, finds_cuts=False)
        return held.moment
