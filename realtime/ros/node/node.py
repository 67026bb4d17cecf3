"""Runs the pipeline on each image that arrives."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import rclpy
from rclpy.clock import Clock, ClockType
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from realtime.config.schema import Config
from realtime.ros.messages.clock import FrameClock
from realtime.ros.messages.kinds import decode_message
from realtime.ros.node.parameters import NodeParameters
from realtime.ros.node.topics import ImageInput, Publishers
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.notices import log
from realtime.support.text import printable

_WAKE_SECONDS = 0.25  # Python handles a signal only when rclpy stops waiting


class EvenlightNode:
    def __init__(self, node: Node, config: Config) -> None:
        self._logger = node.get_logger()
        self._clock = FrameClock()
        self.parameters = NodeParameters(node, config)
        log.info("backend: %s", self.parameters.pipeline.backend)
        with _blaming_arguments():
            self._publishers = Publishers(node)
            image_input = ImageInput(node, self._process)
        if node.resolve_topic_name("image") in {each.topic_name for each in node.publishers}:
            raise ConfigError("the node would listen to its own output; remap 'image' or '~/image'")
        # A steady clock runs on while simulated time stands still.
        node.create_timer(_WAKE_SECONDS, image_input.watch, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def _process(self, message: Any) -> None:
        arrival = time.monotonic_ns()
        try:
            picture = decode_message(message)
            if picture.is_grey:
                self._logger.warning(
                    "the image is grey, so it has no colour to judge the light by", once=True
                )
            if self.parameters.encoding != "auto":
                picture = replace(picture, encoding=self.parameters.encoding)
            result = self.parameters.pipeline.process(
                picture.frame(self._clock.seconds(message.header, arrival))
            )
            self._publishers.publish(message, picture.with_result(result.image), result)
        except EvenlightError as error:  # also a setting that names a bad file: it can be set again
            self._logger.warning(printable(f"dropped an image: {error}"), throttle_duration_sec=5)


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
