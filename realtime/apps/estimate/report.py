"""Reports the light in a file, frame by frame."""

import json
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from realtime.apps.convert.corrector import Corrector
from realtime.apps.convert.job import Conversion
from realtime.apps.estimate import plots as light_plots
from realtime.apps.estimate.history import History
from realtime.apps.estimate.lut import write_lut
from realtime.apps.estimate.shots import ShotSummaries, older_luts, sheet_path, shot_lut
from realtime.apps.plot import check_plot
from realtime.apps.sources import files_of, frames_within
from realtime.config.schema import Config
from realtime.media.clip import TimeRange
from realtime.media.frame import Frame
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.result import Result, figures_of, overall_corrections
from realtime.render.corrections import Correction, NoChange
from realtime.support.atomic import refuse_existing, refuse_input
from realtime.support.errors import ConfigError
from realtime.support.notices import log


def _as_text(figures: dict[str, Any]) -> str:
    parts = [f"{figures['time']:8.3f} s"]
    if figures["illuminant"] is None:
        parts.append("no estimate of the light")
    else:
        parts += [
            "light {:.3f} {:.3f} {:.3f}".format(*figures["illuminant"]),
            f"{figures['temperature']:5.0f} K",
        ]
    if figures["confidence"] is not None:
        parts.append(f"confidence {figures['confidence']:.2f}")
    parts += [f"{name.replace('_', ' ')} {_brief(value)}" for name, value in figures["details"].items()]
    return "  ".join(parts)


def _brief(value: Any) -> str:
    if isinstance(value, dict):
        return " ".join(f"{name} {_brief(item)}" for name, item in value.items())
    if isinstance(value, list | tuple):
        return " ".join(map(_brief, value))
    return f"{value:.5g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Outputs:
    as_json: bool
    plot: Path | None
    plot_kind: str
    save: Path | None
    lut: Path | None
    overwrite: bool
    shots: Path | None = None


def _check_outputs(source: Path, config: Config, outputs: Outputs) -> None:
    targets = [each for each in (outputs.plot, outputs.save, outputs.lut) if each]
    if outputs.shots:
        if outputs.save:
            raise ConfigError(
                "`save` fixes one estimate, and `shots` lists one for each shot; give one or the other"
            )
        targets += [
            outputs.shots,
            sheet_path(outputs.shots),
            *(older_luts(outputs.lut) if outputs.lut else ()),
        ]
    for target in targets:
        refuse_input(target, files_of(source))
        refuse_existing(target, overwrite=outputs.overwrite)
    if len({target.resolve() for target in targets}) < len(targets):
        raise ConfigError("two outputs have one name; give each its own")
    if outputs.plot:
        check_plot(outputs.plot, overwrite=outputs.overwrite)
    if outputs.plot_kind == "votes" and config.stages[-1].method != "specular":
        raise ConfigError("only the specular method has votes to plot; add -p specular")
    if outputs.lut and outputs.lut.suffix.lower() != ".cube":
        raise ConfigError(f"{outputs.lut}: a LUT's name must end in .cube")


def _graded(frames: Iterator[Frame], config: Config, shots: ShotSummaries) -> Iterator[tuple[Frame, Result]]:
    """As `convert` finds them, looking ahead."""
    corrector, given = Corrector(Conversion(config), looks_ahead=True), deque[Frame]()
    for frame in chain(frames, [None]):
        given.extend([frame] if frame else [])
        for after, result in corrector.add(frame) if frame else corrector.finish():
            before = given.popleft()
            shots.add(before, after, result, corrector.share)
            yield before, result


def report_light(source: Path, config: Config, outputs: Outputs, *, span: TimeRange, linear: bool) -> None:
    _check_outputs(source, config, outputs)
    pipeline, history, corrections, cuts = Pipeline(config), History(), [], 0
    shots = ShotSummaries() if outputs.shots else None
    frames = (replace(each, encoding="linear") if linear else each for each in frames_within(source, span))
    found = _graded(frames, config, shots) if shots else ((each, pipeline.estimate(each)) for each in frames)
    for index, (frame, result) in enumerate(found):
        figures = {"frame": index, "time": round(frame.timestamp, 6), **figures_of(result)}
        print(json.dumps(figures) if outputs.as_json else _as_text(figures), flush=True)
        history.add(frame.timestamp, result)
        cuts += result.is_cut
        if outputs.lut and not shots:
            corrections.append(overall_corrections(result))
    if not history:
        raise ConfigError(f"{source} has no frames in that time range; check `start` and `end`")
    if outputs.save:
        if not config.can_save_estimate or (result.illuminant is None and "angle" not in result.details):
            raise ConfigError(f"{config.name} has no estimate that can be saved; try -p balance")
        pipeline.save(outputs.save, estimate=True, overwrite=outputs.overwrite)
    if shots and outputs.shots:
        shots.close()
        for number, shot in enumerate(shots.shots if outputs.lut else (), 1):
            stages = shot.corrections or [NoChange()] * len(config.stages)
            path = shot_lut(outputs.lut or Path(), number)
            _save_lut(path, config, stages, frame, outputs.overwrite, explains=number == 1)
        shots.write(outputs.shots, overwrite=outputs.overwrite)
    elif outputs.lut:
        _save_lut(outputs.lut, config, corrections[history.typical_frame()], frame, outputs.overwrite)
        if cuts > 1:
            log.warning(
                "%s has %d shots, and one LUT suits only one of them; `shots` gives a LUT for each",
                source,
                cuts,
            )
    if outputs.plot:
        _plot(outputs.plot, outputs, config, history, frame, result)
    if len(history) > 1:
        log.info("%s", history.summary())


def _save_lut(
    path: Path,
    config: Config,
    stages: list[Correction | None],
    frame: Frame,
    overwrite: bool,
    explains: bool = True,
) -> None:
    if not any(stages) or config.gives_grey:
        raise ConfigError(f"{config.name} treats each place in its own way, which no LUT can; try -p balance")
    write_lut(path, [each for each in stages if each], frame.encoding, overwrite=overwrite)
    left_out = "".join(
        f", and nothing of {each.method}"
        for each, kept in zip(config.stages, stages, strict=True)
        if not kept
    )
    limits = f", which holds only the part of the correction that is the same everywhere{left_out}"
    log.info("wrote %s%s", path, limits * explains)


def _plot(
    path: Path, outputs: Outputs, config: Config, history: History, frame: Frame, result: Result
) -> None:
    kind, overwrite = outputs.plot_kind, outputs.overwrite
    if kind == "auto":
        kind = "time" if len(history) > 1 else "votes" if config.stages[-1].method == "specular" else "map"
    if kind == "votes":
        if len(config.stages) > 1:
            frame = replace(
                frame, image=Pipeline(replace(config, stages=config.stages[:-1])).process(frame).image
            )
        light_plots.plot_votes(path, frame, config.stages[-1].settings, overwrite=overwrite)
    elif result.illuminant_map is None:
        raise ConfigError(f"{config.name} found no light to plot; try -p balance")
    elif kind == "map":
        light_plots.plot_map(path, frame, result.illuminant_map, overwrite=overwrite)
    else:
        light_plots.plot_history(path, history, overwrite=overwrite)
