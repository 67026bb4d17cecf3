"""What the node listens to, and what it publishes."""

import array
import copy
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import Vector3, Vector3Stamped
from rclpy.node import Node
from rclpy.qos import QoSPolicyKind, qos_profile_sensor_data
from rclpy.qos_overriding_options import QoSOverridingOptions
from rclpy.subscription import Subscription
from sensor_msgs.msg import CameraInfo, CompressedImage, Image

from realtime.pipeline.result import Result
from realtime.ros.messages.compressed import compressed_fields
from realtime.ros.messages.image import MessageImage
from realtime.ros.messages.kinds import COMPRESSED_IMAGE, IMAGE, is_compressed
from realtime.ros.messages.raw import raw_fields
from realtime.support.arrays import from_unit

_TYPES = {IMAGE: Image, COMPRESSED_IMAGE: CompressedImage}
_OVERRIDABLE = QoSOverridingOptions([QoSPolicyKind.RELIABILITY, QoSPolicyKind.DEPTH])
_OUTPUT_DEPTH = 5
_TELLS_NUMBERS = hasattr(Subscription, "CallbackType")  # Humble does not
_PATIENCE = 5.0  # seconds of silence before a warning


class ImageInput:
    """Subscribes to a topic as whichever of the two types its publisher has."""

    def __init__(self, node: Node, name: str, on_image: Callable[[Any], None]) -> None:
        self._node, self._name = node, name
        self._on_image = on_image
        self.topic = node.resolve_topic_name(name)
        self.skipped = 0  # images that were published and never reached the node
        self._number: int | None = None
        self._heard = time.monotonic()
        self._has_warned = False
        self._subscribe(COMPRESSED_IMAGE if self.topic.endswith("/compressed") else IMAGE)

    def _subscribe(self, kind: str) -> None:
        qos = copy.copy(qos_profile_sensor_data)
        qos.depth = 1  # the newest frame only, so that a slow preset drops frames and never lags
        self._kind = kind
        self._subscription = self._node.create_subscription(
            _TYPES[kind],
            self._name,
            self._counted if _TELLS_NUMBERS else self._receive,
            qos,
            qos_overriding_options=_OVERRIDABLE,
        )
        self._node.get_logger().info(f"listening to {self.topic} as {kind}")

    def _counted(self, message: Any, facts: Any) -> None:
        number, last = facts.get("publication_sequence_number"), self._number
        if number and last and self._node.count_publishers(self.topic) == 1:
            self.skipped += max(number - last - 1, 0)
        self._number = number
        self._receive(message)

    def _receive(self, message: Any) -> None:
        self._on_image(message)
        self._heard, self._has_warned = time.monotonic(), False

    def watch(self) -> None:
        """Call now and then: it follows the publisher's type, and explains a silence."""
        offered = {each.topic_type for each in self._node.get_publishers_info_by_topic(self.topic)}
        if self._kind not in offered and (others := offered & _TYPES.keys()):
            self._node.destroy_subscription(self._subscription)
            self._subscribe(others.pop())
        if not self._has_warned and time.monotonic() - self._heard > _PATIENCE:
            self._has_warned = True
            self._node.get_logger().warning(f"no image on {self.topic} for {_PATIENCE:.0f} s{self._advice()}")

    def _advice(self) -> str:
        if self._node.count_publishers(self.topic):
            return ", though it has a publisher; DDS drops images larger than its buffers (docs/robotics.md)"
        own = {each.topic_name for each in self._node.publishers} | {self.topic}
        graph = self._node.get_topic_names_and_types()
        others = ", ".join(name for name, kinds in graph if name not in own and _TYPES.keys() & kinds)
        return (
            f"; to use another, pass --ros-args -r {self._name}:=TOPIC with one of {others}" if others else ""
        )


def _message(kind: Any, header: Any, fields: dict[str, Any]) -> Any:
    data = array.array("B")  # rclpy would check any other sequence byte by byte
    data.frombytes(fields["data"])
    return kind(header=header, **{**fields, "data": data})


def _info_beside(image_topic: str) -> str:
    return image_topic.removesuffix("/compressed").rpartition("/")[0] + "/camera_info"


class Publishers:
    """Reliable, which suits subscribers of either kind. Nothing is computed for a topic without one."""

    def __init__(self, node: Node, base: str, source: str) -> None:
        """`base` is `~`, or `~/left` for one of a pair. `source` is the topic of the camera."""

        def publisher(kind: Any, topic: str) -> Any:
            return node.create_publisher(kind, topic, _OUTPUT_DEPTH, qos_overriding_options=_OVERRIDABLE)

        self._logger = node.get_logger()
        self._image = publisher(Image, f"{base}/image")
        # As with image_transport, remapping the image takes its compressed twin along.
        self._compressed = publisher(CompressedImage, f"{self._image.topic_name}/compressed")
        self._mask = publisher(Image, f"{base}/shadow_mask")
        self._light = publisher(Vector3Stamped, f"{base}/light")
        # image_transport looks for it beside the image. If that is beside the camera's, it is there already.
        theirs, ours = (
            node.resolve_topic_name(_info_beside(each)) for each in (source, self._image.topic_name)
        )
        if theirs != ours:
            node.create_subscription(
                CameraInfo, theirs, publisher(CameraInfo, ours).publish, qos_profile_sensor_data
            )

    def publish(self, source: Any, picture: MessageImage, result: Result, part: slice) -> None:
        """`part` is the rows of the result's maps that are this camera's."""
        header = source.header
        if self._image.get_subscription_count():
            self._image.publish(_message(Image, header, raw_fields(picture)))
        if self._compressed.get_subscription_count():
            fields = compressed_fields(picture, source if is_compressed(source) else None)
            self._compressed.publish(_message(CompressedImage, header, fields))
        if self._light.get_subscription_count():
            if result.illuminant is None:
                self._logger.warning("this preset does not estimate the light; balance does", once=True)
            else:
                red, green, blue = map(float, result.illuminant)
                self._light.publish(Vector3Stamped(header=header, vector=Vector3(x=red, y=green, z=blue)))
        if self._mask.get_subscription_count():
            if result.shadow_mask is None:
                self._logger.warning("this preset does not look for shadows; shadow-free does", once=True)
            else:
                mask = MessageImage(from_unit(result.shadow_mask[part], np.uint8))
                self._mask.publish(_message(Image, header, raw_fields(mask)))
