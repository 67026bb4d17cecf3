"""Which photos the networks never see, so that they can be scored fairly."""

import zlib

_SAME_SCENE = {"lssd33": "lssd32", "lssd47": "lssd46", "lssd48": "lssd46"}
_ONE_IN = {"sbu_web": 5, "sbu": 2, "uiuc": 2, "ordinary": 4}
LIGHT_FOLDS = 3  # the light's network for sRGB sees no everyday photo of the first
FITTED_SUITES = "one-light", "two-lights"  # fitting/light/validate.py scores these fairly


def is_held_out(source: str, name: str) -> bool:
    """From the scene's networks, by its set and its file's stem. Shots named scene-shot stay together."""
    if source not in _ONE_IN:
        return source == "istd"
    scene = _SAME_SCENE.get(name, name.split("-")[0])
    return zlib.crc32(scene.encode()) % _ONE_IN[source] == 0
