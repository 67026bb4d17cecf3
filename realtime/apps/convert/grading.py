"""The options that decide how footage is graded, whether they come from Python or the command line."""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from realtime.apps.convert.job import Conversion
from realtime.color.blackbody import temperature_and_tint
from realtime.color.curves import log_curve
from realtime.config.loading import with_overrides
from realtime.config.schema import Config
from realtime.config.shot_lists import read_shots
from realtime.support.errors import ConfigError
from realtime.support.notices import log

_REFERENCE_SECONDS, _LOOK_SECONDS = 20.0, 0.5  # of a clip that are read for its light, and between looks


def with_grading(
    conversion: Conversion,
    rate: Callable[[], float],
    *,
    look_ahead: bool | None,
    shots: Any,
    match: Any,
    keep_hdr: bool,
    curve: str | None,
) -> Conversion:
    for name, given in (("shots", shots), ("match", match)):
        if given is not None and not (isinstance(given, str | os.PathLike) and given != ""):
            raise ConfigError(f"`{name}` must be the path of a file")
    config = conversion.config
    if (keep_hdr or curve) and config.gives_grey:
        raise ConfigError(f"{config.name} gives a map and not a picture; leave out `keep_hdr` and `curve`")
    conversion = replace(
        conversion,
        look_ahead=look_ahead,
        keep_hdr=keep_hdr,
        curve=None if curve is None else log_curve(curve),
        other_inputs=tuple(Path(each) for each in (shots, match) if each),
    )
    if match:
        conversion = replace(conversion, config=_matched(conversion, Path(match)))
    return replace(conversion, shots=tuple(read_shots(Path(shots), conversion.config, rate)) if shots else ())


def _matched(conversion: Conversion, reference: Path) -> Config:
    """Each shot's one light is removed and the reference's put in its place, and likewise its exposure."""
    from realtime.apps.convert.corrector import Corrector
    from realtime.apps.sources import read_frames

    config, methods = conversion.config, [stage.method for stage in conversion.config.stages]
    if methods.count("balance") != 1:
        count = methods.count("balance")
        raise ConfigError(f"`match` needs one balance stage, and {config.name} has {count}; try -p balance")
    config = with_overrides(config, {"balance.scope": "global"})
    plain = {"smoothing": 0, "balance.target_temperature": 6500, "balance.tint": 0}
    plain |= {"exposure.brightness": 0} if "exposure" in methods else {}
    corrector = Corrector(
        replace(conversion, config=with_overrides(config, plain), orientation=1), looks_ahead=False
    )
    lights, stops, due = [], [], -math.inf
    for frame in islice(read_frames(reference), 2000):
        if frame.timestamp >= due:
            due, (result,) = frame.timestamp + _LOOK_SECONDS, [each[1] for each in corrector.add(frame)]
            if result.illuminant is not None and result.confidence:
                lights.append(result.illuminant)
                stops.append(result.details.get("stops", 0.0))
        if len(lights) * _LOOK_SECONDS >= _REFERENCE_SECONDS:
            break
    if not lights:
        raise ConfigError(f"{reference} shows no light to match: it is drawn, blank or too dark")
    kelvin, tint = temperature_and_tint(np.median(lights, axis=0))
    log.info("matching the light of %s: %.0f K, tint %+.2f", reference, kelvin, tint)
    wanted = {"balance.target_temperature": round(kelvin), "balance.tint": min(max(tint, -1), 1)}
    if "exposure" in methods:
        own = next(dict(each.settings)["brightness"] for each in config.stages if each.method == "exposure")
        wanted["exposure.brightness"] = min(max(own - float(np.median(stops)), -2), 2)
    return with_overrides(config, wanted)
