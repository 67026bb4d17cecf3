"""Reports the light in a file, frame by frame."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from realtime.apps.estimate import plots as light_plots
from realtime.apps.plot import check_plot
from realtime.apps.sources import files_of, read_frames
from realtime.config.schema import Config
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.result import figures_of
from realtime.support.atomic import refuse_existing, refuse_input
from realtime.support.errors import ConfigError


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


def _check_outputs(
    source: Path, config: Config, plot: Path | None, plot_kind: str, save: Path | None, overwrite: bool
) -> None:
    for target in filter(None, (plot, save)):
        refuse_input(target, files_of(source))
        refuse_existing(target, overwrite=overwrite)
    if plot:
        check_plot(plot, overwrite=overwrite)
    if plot_kind == "votes" and config.stages[-1].method != "specular":
        raise ConfigError("only the specular method has votes to plot; add -p specular")


def report_light(
    source: Path,
    config: Config,
    *,
    linear: bool,
    as_json: bool,
    plot: Path | None,
    plot_kind: str,
    save: Path | None,
    overwrite: bool,
) -> None:
    _check_outputs(source, config, plot, plot_kind, save, overwrite)
    pipeline = Pipeline(config)
    history = []
    for index, frame in enumerate(read_frames(source)):
        frame = replace(frame, encoding="linear") if linear else frame
        result = pipeline.estimate(frame)
        figures = {"frame": index, "time": round(frame.timestamp, 6), **figures_of(result)}
        print(json.dumps(figures) if as_json else _as_text(figures), flush=True)
        if plot:
            history.append(figures)
    if save:
        if not config.can_save_estimate or (result.illuminant is None and "angle" not in result.details):
            raise ConfigError(f"{config.name} has no estimate that can be saved; try -p balance")
        pipeline.save(save, estimate=True, overwrite=overwrite)
    if plot is None:
        return
    if plot_kind == "auto":
        plot_kind = (
            "time" if len(history) > 1 else "votes" if config.stages[-1].method == "specular" else "map"
        )
    if plot_kind == "votes":
        if len(config.stages) > 1:
            frame = replace(
                frame, image=Pipeline(replace(config, stages=config.stages[:-1])).process(frame).image
            )
        light_plots.plot_votes(plot, frame, config.stages[-1].settings, overwrite=overwrite)
    elif result.illuminant_map is None:
        raise ConfigError(f"{config.name} found no light to plot; try -p balance")
    elif plot_kind == "map":
        light_plots.plot_map(plot, frame, result.illuminant_map, overwrite=overwrite)
    else:
        light_plots.plot_history(plot, history, overwrite=overwrite)
