"""The stages run forward and backward through each shot, and a frame gets the mean of the two corrections.

Each direction counts by how much of the shot it has seen, so a shot's first frame is corrected from those
after it. Frames wait in two blocks. A backward run begins at the end of the second: it gives the first block
its findings, and the second some early ones, from which the next run's take over gradually.
The first block leaves a frame at a time as the next one fills, so a decoder and an encoder both have work.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np

from realtime.color.chromaticity import normalized
from realtime.config.schema import Config
from realtime.config.shot_lists import ListedShot
from realtime.media.frame import Frame
from realtime.media.video_frame import only_planes
from realtime.methods.registry import stage_type
from realtime.methods.stage import Analysis
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.pipeline.arguments import fresh_copy
from realtime.pipeline.grading.runs import Run
from realtime.pipeline.grading.shots import Held, Shot, ShotFinder
from realtime.pipeline.loading import load
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.result import Findings, Result
from realtime.render.backend import Image
from realtime.render.corrections import AverageMemory
from realtime.render.cpu.backend import CpuBackend
from realtime.render.mixing import mixed

BLOCK_SECONDS = 2.0  # about as far as it looks ahead
BLOCK_BYTES, BLOCK_FRAMES = 256 * 2**20, 240  # large or fast frames make a block shorter
_SLIGHT = 0.01  # a weight that is left out; and seconds of evidence that a single frame has


@dataclass(frozen=True, eq=False)
class Graded:
    """On the GPU, `after` lasts only until the next frame is taken."""

    frame: Frame
    after: Image
    findings: Findings
    is_unchanged: bool
    share: float = 1.0  # of its shot, against the one before, in a dissolve

    def result(self, *, rendered: bool = False) -> Result:
        if not rendered:
            return Result(self.after.whole_shape, self.findings)
        image = fresh_copy(self.frame.image, None) if self.is_unchanged else self.after.to_array()
        return Result(self.after.whole_shape, self.findings, image)


@dataclass(frozen=True, eq=False)
class _Due:
    """A frame that has all that it will get from later ones."""

    held: Held
    backward: list[Analysis]
    ahead: float  # the weight of the backward runs, against the forward one
    early: float  # and of the earlier of them, against the later


def _weight_ahead(held: Held) -> float:
    past, future = (
        min(each, BLOCK_SECONDS) + _SLIGHT
        for each in (held.clock - held.shot.start, held.shot.end - held.clock)
    )
    return held.share if held.share < 1 else future / (past + future)


def _mean(findings: Sequence[Analysis], weights: Sequence[float]) -> Analysis:
    def mean_of(read: Callable[[Analysis], Any]) -> Any:
        known = [
            (value, share)
            for each, share in zip(findings, weights, strict=True)
            if (value := read(each)) is not None
        ]
        total = sum(share for _, share in known)
        return (
            sum(np.multiply(value, share / total, dtype=float) for value, share in known) if known else None
        )

    chief, stops = findings[int(np.argmax(weights))], mean_of(lambda each: each.details.get("stops"))
    return replace(
        chief,
        correction=mixed([each.correction for each in findings], weights),
        finish=mixed([each.finish for each in findings], weights),
        illuminant=mean_of(lambda each: None if each.illuminant is None else normalized(each.illuminant)),
        details={**chief.details, **({} if stops is None else {"stops": round(float(stops), 2)})},
    )


class Grader(Pipeline):
    """Gives frames back in order, some seconds after it is given them. `bits` is left to its caller.

    It looks ahead for the first stages, as many as can be run backward. The rest run as they do live.
    `shots` has the last word on where shots begin, and `origin` is its time of the first frame.
    """

    def __init__(
        self, config: Config, *, looks_ahead: bool, shots: Sequence[ListedShot] = (), origin: float = 0.0
    ) -> None:
        super().__init__(config)
        stages = takewhile(lambda each: stage_type(each.method).is_reversible, config.stages)
        self._whole, self._count = config, len(list(stages)) if looks_ahead else 0
        self._finder = ShotFinder(config, shots, origin) if looks_ahead or shots else None
        self._forward = Run(config, self._count, is_backward=False) if self._count else None
        self._waiting: list[Held] = []
        self._due = deque[_Due]()
        self._first_block = 0  # its length, once it is full
        self._shot: Shot | None = None
        self._memories: dict[int, AverageMemory] = {}

    def add(self, frame: Frame) -> Iterator[Graded]:
        """The frames that are now ready. Use each before taking the next."""
        planes = only_planes(frame)
        if self._finder is None:
            before, after, findings = self._run(frame, planes=planes)
            yield Graded(frame, after, findings, after is before)
            return
        thumbnail = Thumbnail(load(CpuBackend(), frame, self._whole.layout, planes))
        self._waiting.append(self._finder.add(frame, planes, thumbnail, self._waiting))
        if self._is_full(self._waiting[self._first_block :]):
            if self._first_block:
                yield from self._released(len(self._due))
                self._settle(self._first_block)
            self._first_block = len(self._waiting)
        yield from self._released(min(len(self._due), 1))

    def finish(self) -> Iterator[Graded]:
        if self._waiting:
            last = self._waiting[-1]
            last.shot.end = last.clock
            yield from self._released(len(self._due))
            self._settle(len(self._waiting))
            yield from self._released(len(self._due))

    @staticmethod
    def _is_full(block: list[Held]) -> bool:
        last = block[-1]
        size = sum(each.nbytes for each in last.planes.arrays) if last.planes else last.frame.image.nbytes
        is_long = last.clock - block[0].clock >= BLOCK_SECONDS
        return is_long or len(block) >= min(BLOCK_FRAMES, BLOCK_BYTES / size)

    def _settle(self, count: int) -> None:
        """Make the first frames that wait due."""
        waiting, backward = self._waiting, self._backward()
        overlap = sum(each.early is not None for each in waiting)
        for held, found in zip(waiting[count:], backward[count:], strict=True):
            held.early = found
        for place, held in enumerate(waiting[:count]):
            early = 0.0 if held.early is None else 1 - (place + 1) / (overlap + 1)
            self._due.append(_Due(held, backward[place], _weight_ahead(held), early))
        del waiting[:count]

    def _released(self, count: int) -> Iterator[Graded]:
        for _ in range(count):
            due = self._due.popleft()
            yield self._rendered(due.held, self._analyses(due))

    def _backward(self) -> list[list[Analysis]]:
        if not self._count or (len(self._waiting) == 1 and self._shot is None):
            return [[] for _ in self._waiting]
        run = Run(self._whole, self._count, is_backward=True)
        return [run.findings(held) for held in reversed(self._waiting)][::-1]

    def _analyses(self, due: _Due) -> list[Analysis]:
        held, backward, ahead, early = due.held, due.backward, due.ahead, due.early
        forward = self._forward.findings(held) if self._forward else []
        if not backward:
            return forward
        parts = [(forward, 1 - ahead), (backward, ahead * (1 - early)), (held.early or [], ahead * early)]
        runs, weights = zip(*(each for each in parts if each[1] > _SLIGHT), strict=True)
        return [
            _mean(each, [weight / sum(weights) for weight in weights]) for each in zip(*runs, strict=True)
        ]

    def _rendered(self, held: Held, analyses: list[Analysis]) -> Graded:
        is_cut, self._shot = held.shot is not self._shot, held.shot
        before, chain = load(self._backend, held.frame, self._whole.layout, held.planes), []
        kept, self._memories = {} if is_cut else self._memories, {}
        for place, found in enumerate(analyses):
            if found.finish in found.passes:
                self._memories[place] = kept.get(place, AverageMemory())
            chain += [each.remembering(self._memories.get(place, AverageMemory())) for each in found.passes]
        image = before.corrected_by(chain)
        if rest := held.shot.config.stages[self._count :]:
            if is_cut and rest != self._config.stages:
                self._config = replace(self._whole, stages=rest)
            image, findings = self._through_stages(
                image, held.frame.timestamp, None if self._count else held.moment
            )
            analyses = analyses + findings.analyses
        return Graded(held.frame, image, Findings(analyses, is_cut), image is before, held.share)
