"""The demo scene, and the small ray tracer that draws it."""

from realtime.sources.demo.scene import DemoScene

__all__ = ["DemoScene"]
