import numpy as np
import pytest

from realtime.color.tone_mapping import tone_mapped
from realtime.color.transfer import decode
from realtime.color.video_tags import BT2020, HLG, PQ
from tests.helpers.requirements import require_module

pytestmark = pytest.mark.filterwarnings("ignore:.*related API features")


def mapped(nits, transfer, peak=1000.0):
    """Linear BT.709 light in nits, through colour-science's HDR encoding and our way back."""
    colour = require_module("colour")
    wide = colour.RGB_to_RGB(nits, "ITU-R BT.709", "ITU-R BT.2020")
    signal = (
        colour.models.eotf_inverse_BT2100_PQ if transfer == PQ else colour.models.eotf_inverse_BT2100_HLG
    )(wide)
    return decode(tone_mapped(np.rint(signal.clip(0, 1) * 65535).astype(np.uint16), transfer, BT2020, peak))


@pytest.mark.parametrize("transfer", [PQ, HLG])
def test_light_below_the_knee_is_kept(transfer):
    nits = np.random.default_rng(0).uniform(0.5, 100, (9, 33, 3))
    assert mapped(nits, transfer) == pytest.approx(nits / 203, abs=5e-4)


@pytest.mark.parametrize(("transfer", "peak"), [(PQ, 1000.0), (PQ, 4000.0), (HLG, 1000.0)])
def test_highlights_rise_steadily_to_white_and_keep_their_hue(transfer, peak):
    levels = np.geomspace(50, peak, 60)[None, :, None]
    grey = mapped(levels * np.ones(3), transfer, peak)[0, :, 1]
    assert (np.diff(grey) > 0).all()
    assert grey[-1] == pytest.approx(1, abs=1e-3)
    orange = mapped(levels * (0.8, 0.4, 0.2), transfer, peak)[0]
    assert orange / orange[:, :1] == pytest.approx(np.tile((1, 0.5, 0.25), (60, 1)), abs=5e-3)
