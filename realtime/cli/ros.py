"""evenlight ros"""

from typing import Any

import typer
from typer.core import TyperGroup

from realtime.cli.options import Backend, CameraProfileFile, Layout, Overrides, Preset, config_from_options

_ROS_ARGS = "--ros-args"


class _TakesRosArguments(TyperGroup):
    """Sets aside each run from --ros-args to "--" before parsing, because ROS has a -p of its own."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        own: list[str] = []
        for_ros: list[str] = ctx.meta.setdefault(_ROS_ARGS, [])
        current = own
        for argument in args:
            if argument == _ROS_ARGS:
                current = for_ros
            current.append(argument)
            if argument == "--":
                current = own
        return super().parse_args(ctx, own)


ros = typer.Typer(cls=_TakesRosArguments, subcommand_metavar=f"[{_ROS_ARGS} ...]")


@ros.callback(invoke_without_command=True)
def _run(
    context: typer.Context,
    preset: Preset = "balance",
    overrides: Overrides = None,
    backend: Backend = "auto",
    camera_profile: CameraProfileFile = None,
    layout: Layout = None,
) -> None:
    """Run as a ROS 2 node.

    It listens to 'image' (Image or CompressedImage) and publishes ~/image, ~/image/compressed,
    ~/camera_info, ~/shadow_mask and ~/light. For a stereo pair, remap 'left' and 'right'.
    Every setting is also a parameter:

    evenlight ros --ros-args -r image:=/camera/image_raw -p strength:=0.8
    """
    config = config_from_options(preset, overrides, backend, camera_profile, layout)
    from realtime.ros.node.node import run_node

    run_node(config, context.meta[_ROS_ARGS])
