import numpy as np
import pytest

from realtime.methods.stage import Analysis
from realtime.pipeline.result import Findings, Result
from realtime.pipeline.unchanged import UnchangedWatch
from realtime.render.corrections import Correction
from tests.helpers.pictures import photo

FRAME = photo(size=(32, 24))
GREY = np.repeat(FRAME[..., :1], 3, -1)


@pytest.mark.parametrize(
    ("frames", "notices"),
    [
        ([(FRAME, FRAME, "it is dark")] * 2 + [(FRAME, FRAME, "")], ["clip is unchanged: it is dark"]),
        ([(FRAME, FRAME, "it is dark")] * 2 + [(FRAME, FRAME // 2, "")], []),
        ([(FRAME, FRAME, "")] * 2 + [(FRAME, FRAME, "it is dark")], []),
        ([(GREY, GREY, "it is dark")], ["clip is grey, so it has no colour to judge the light by"]),
        ([], []),
    ],
    ids=["doubted", "changed later", "right already", "grey", "empty"],
)
def test_only_a_clip_that_doubt_left_as_it_was_gets_a_notice(frames, notices, caplog):
    watch = UnchangedWatch(needs_color=True)
    for before, after, reason in frames:
        watch.add(
            before,
            Result(
                before.shape, Findings([Analysis(Correction(), details={"reason": reason})], False), after
            ),
        )
    watch.give_notice("clip")
    assert caplog.messages == notices
