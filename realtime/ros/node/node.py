"""Runs the pipeline on each image that arrives."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from realtime.config.schema import Config
from realtime.ros.messages.clock import SECOND, FrameClock
from realtime.ros.messages.kinds import decode_message
from realtime.ros.node.diagnostics import Diagnostics
from realtime.ros.node.parameters import NodeParameters
from realtime.ros.node.stereo import Pairing
from realtime.ros.node.topics import ImageInput, Publishers
from realtime.support.errors import ConfigError, EvenlightError, FrameError
from realtime.support.notices import log
from realtime.support.text import printable

_SIDES = "left", "right"
_WAKE_SECONDS = 0.25  # Python handles a signal only when rclpy stops waiting


def _input_names(node: Node) -> list[str]:
    sides = [
        name
        for name in _SIDES
        if node.resolve_topic_name(name) != node.resolve_topic_name(name, only_expand=True)
    ]
    if len(sides) == 1:
        raise ConfigError("a stereo pair needs both topics: -r left:=TOPIC -r right:=TOPIC")
    return sides or ["image"]


class EvenlightNode:
    def __init__(self, node: Node, config: Config) -> None:
        self._logger = node.get_logger()
        self._clock, self._pairing, self._failed = FrameClock(), Pairing(), 0
        names = _input_names(node)
        self.parameters = NodeParameters(node, config, is_stereo=len(names) == 2)
        log.info("backend: %s", self.parameters.pipeline.backend)
        with _blaming_arguments():
            self._inputs = [ImageInput(node, name, partial(self._receive, n)) for n, name in enumerate(names)]
            self._publishers = [
                Publishers(node, "~" if name == "image" else f"~/{name}", each.topic)
                for name, each in zip(names, self._inputs, strict=True)
            ]
        if {each.topic for each in self._inputs} & {each.topic_name for each in node.publishers}:
            raise ConfigError("the node would listen to its own output; remap 'image' or '~/image'")
        self._diagnostics = Diagnostics(node, self._inputs[0].topic, self._dropped)
        for each in self._inputs:  # a steady clock runs on while simulated time stands still
            node.create_timer(_WAKE_SECONDS, each.watch, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _dropped(self) -> int:
        return self._failed + self._pairing.unpaired + sum(each.skipped for each in self._inputs)

    def _receive(self, side: int, message: Any) -> None:
        arrival, unpaired = time.monotonic_ns(), self._pairing.unpaired
        messages = self._pairing.add(side, message) if len(self._inputs) == 2 else [message]
        if messages is None:
            if self._pairing.unpaired > unpaired:
                self._logger.warning(
                    "dropped an image: the other camera sent none with its stamp", throttle_duration_sec=5
                )
            return
        try:
            self._process(messages, self._clock.seconds(messages[0].header, arrival))
        except EvenlightError as error:  # also a setting that names a bad file: it can be set again
            self._failed += len(messages)
            self._logger.warning(printable(f"dropped an image: {error}"), throttle_duration_sec=5)
        else:
            self._diagnostics.add((time.monotonic_ns() - arrival) / SECOND)

    def _process(self, messages: list[Any], seconds: float) -> None:
        parameters, pictures = self.parameters, [decode_message(each) for each in messages]
        if parameters.encoding != "auto":
            pictures = [replace(each, encoding=parameters.encoding) for each in pictures]
        if pictures[0].is_grey and parameters.needs_color:
            self._logger.warning(
                "a grey image has no colour to judge the light by; try features, exposure or steady",
                once=True,
            )
        frames = [each.frame(seconds, in_color=parameters.needs_color) for each in pictures]
        forms = {(each.image.shape, each.image.dtype, each.encoding, each.channel_order) for each in frames}
        if len(forms) > 1:
            raise FrameError("the left and the right differ in size or encoding")
        pixels = np.concatenate([each.image for each in frames]) if frames[1:] else frames[0].image
        result, height = parameters.pipeline.process(replace(frames[0], image=pixels)), len(frames[0].image)
        for n, (publishers, picture) in enumerate(zip(self._publishers, pictures, strict=True)):
            part = slice(n * height, (n + 1) * height)
            publishers.publish(messages[n], picture.with_result(result.image[part]), result, part)


@contextmanager
def _blaming_arguments() -> Iterator[None]:
    """rclpy reports bad arguments, names and QoS overrides as errors of several built-in types."""
    try:
        yield
    except (RuntimeError, TypeError, ValueError) as error:
        if type(error).__name__ == "UnknownROSArgsError":  # which rclpy does not export
            raise ConfigError(f"ROS does not know {error}; put other options before --ros-args") from error
        reason = str(error).partition(", at ")[0]  # the rest is a place in rcl's source
        raise ConfigError(f"ROS cannot start the node: {reason}") from error


def run_node(config: Config, ros_arguments: Sequence[str]) -> None:
    """Until Ctrl-C or a kill, which end it as they end any other command."""
    with _blaming_arguments():
        rclpy.init(args=["evenlight", *ros_arguments], signal_handler_options=SignalHandlerOptions.NO)
    try:
        with _blaming_arguments():
            node = Node("evenlight", automatically_declare_parameters_from_overrides=True)
        parameters = EvenlightNode(node, config).parameters
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        while rclpy.ok():
            executor.spin_once(_WAKE_SECONDS)
            if parameters.is_stale:
                parameters.declare()
    finally:
        rclpy.try_shutdown()
