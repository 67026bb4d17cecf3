"""Every threshold of the scene's watcher, and of its memory of the ground."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SceneTuning:
    shadow_period: float = 0.125  # seconds between runs of the network, for shadows
    outline_period: float = 0.35  # and for the outlines of things, which the flow carries well

    # A step in sRGB over two pixels that is marked enough to show that the camera has moved.
    edge: float = 0.06
    # Share of the edges, and of each one's height, that a still camera keeps; 0 is off.
    least_edges: float = 0.55
    agreement: float = 0.09  # relative difference in a channel that noise and compression can explain
    dark: float = 0.15  # added to an sRGB value before that ratio is taken
    least_known: float = 0.3  # share of the ground that must be known for it to be used; 1 is off
    known_seconds: float = 0.5  # that a view must hold before it is known
    # That a new view must hold to replace it; and the time over which it is averaged.
    changed_seconds: float = 3.0
    passing_seconds: float = 60.0  # the same, for a thing or a shadow


TUNING = SceneTuning()
