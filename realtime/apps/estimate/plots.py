"""The plots of `evenlight estimate`."""

from pathlib import Path
from typing import Any

import numpy as np

from realtime.apps.estimate.history import History
from realtime.apps.plot import plot_file
from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.methods.specular.highlights import CHROMATICITIES
from realtime.methods.specular.stage import read_highlights
from realtime.methods.stage import FrameView
from realtime.render.cpu.backend import CpuBackend
from realtime.support.arrays import Floats

CHANNELS = ("red", "green", "blue")
LEAST_SHARES, LEAST_KELVINS = 0.2, 0.4  # the spans of the axes; the second is a share of the temperature


def _at_least(axes: Any, span: float) -> None:
    """Or a steady light would fill the plot with its noise."""
    low, high = axes.get_ylim()
    margin = max(span - (high - low), 0) / 2
    axes.set_ylim(low - margin, high + margin)


def plot_history(path: Path, history: History, *, overwrite: bool) -> None:
    seconds, lights, kelvins, confidences = history.with_light()
    with plot_file(path, panels=2, overwrite=overwrite) as (color, temperature):
        for channel, name in enumerate(CHANNELS):
            color.plot(seconds, lights[:, channel], f"tab:{name}", label=name)
        color.set(title="The light's colour", xlabel="seconds", ylabel="share of linear RGB")
        color.legend()
        _at_least(color, LEAST_SHARES)
        temperature.plot(seconds, kelvins, "black")
        temperature.set(title="Its temperature", xlabel="seconds", ylabel="kelvin")
        _at_least(temperature, LEAST_KELVINS * np.median(kelvins))
        if np.isfinite(confidences).any():
            confidence = temperature.twinx()
            confidence.plot(seconds, confidences, "grey", linestyle=":")
            confidence.set(ylabel="confidence (dotted)", ylim=(0, 1.02))


def plot_map(path: Path, frame: Frame, light_map: Floats, *, overwrite: bool) -> None:
    step = max(light_map.shape) // 1000 + 1
    picture = encode(decode(frame.image[::step, ::step], frame.encoding))
    light_map = light_map[::step, ::step]
    with plot_file(path, panels=2, overwrite=overwrite) as (left, right):
        left.imshow(picture[..., ::-1] if frame.channel_order == "bgr" else picture)
        right.imshow(encode(0.8 * light_map / light_map.max(-1, keepdims=True)))
        for axes, title in ((left, "The picture"), (right, "The light, as it would fall on grey")):
            axes.set(title=title, xticks=[], yticks=[])


def plot_votes(path: Path, frame: Frame, settings: Any, *, overwrite: bool) -> None:
    estimate = read_highlights(FrameView(CpuBackend().load(frame)), settings)
    totals = estimate.pixels.sum(1)
    with plot_file(path, panels=2, overwrite=overwrite) as (space, votes):
        for channel, name in enumerate(CHANNELS):
            space.scatter(1 / totals, estimate.pixels[:, channel] / totals, s=3, c=f"tab:{name}")
            votes.plot(CHROMATICITIES, estimate.intersections[channel], f"tab:{name}")
            if estimate.light is not None:
                space.scatter(0, estimate.light[channel], c=f"tab:{name}", marker="D", clip_on=False)
                votes.axvline(estimate.light[channel], color=f"tab:{name}", linestyle=":")
        space.set(title="Highlights, pointing at the light", xlabel="1 / (R + G + B)", ylabel="chromaticity")
        space.set(xlim=(0, 1.1 * np.max(1 / totals, initial=1)), ylim=(0, 1))
        votes.set(
            title=f"Votes (confidence {estimate.confidence:.2f})",
            xlabel="chromaticity",
            ylabel="intersections",
        )
