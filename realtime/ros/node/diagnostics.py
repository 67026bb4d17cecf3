"""Reports the node's rate, latency and drops on /diagnostics."""

import statistics
import time
from collections.abc import Callable

from rclpy.clock import Clock, ClockType
from rclpy.node import Node

PERIOD = 1.0  # seconds


class Diagnostics:
    """`dropped` gives the number of images so far that got no result."""

    def __init__(self, node: Node, topic: str, dropped: Callable[[], int]) -> None:
        self._node, self._topic, self._dropped = node, topic, dropped
        self._latencies: list[float] = []
        self._since, self._frames, self._known_drops = time.monotonic(), 0, 0
        try:
            from diagnostic_msgs.msg import DiagnosticArray
        except ImportError:
            node.get_logger().warning("diagnostic_msgs is not installed, so nothing goes to /diagnostics")
            self._is_on = False
            return
        self._is_on, self._publisher = True, node.create_publisher(DiagnosticArray, "/diagnostics", 1)
        node.create_timer(PERIOD, self._report, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def add(self, latency: float) -> None:
        """Seconds from taking an image up to publishing its result."""
        self._frames += 1
        if self._is_on:
            self._latencies.append(latency)

    def _report(self) -> None:
        from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

        now, latencies, dropped = time.monotonic(), self._latencies, self._dropped()
        values = {
            "rate_hz": round(len(latencies) / (now - self._since), 2),
            "latency_ms": round(1000 * statistics.median(latencies or [0]), 2),
            "worst_latency_ms": round(1000 * max(latencies, default=0), 2),
            "frames": self._frames,
            "dropped": dropped,
        }
        problem = "no images" if not latencies else "dropping images" if dropped > self._known_drops else ""
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if problem else DiagnosticStatus.OK,
            name=f"{self._node.get_fully_qualified_name().lstrip('/')}: frames",
            message=problem or "running",
            hardware_id=self._topic,
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
        report = DiagnosticArray(status=[status])
        report.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(report)
        self._since, self._latencies, self._known_drops = now, [], dropped
