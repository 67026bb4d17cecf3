"""The rest of the robot: a node that starts `evenlight ros`, feeds it and listens to it."""

import array
import socket
import subprocess
import sys
import time

import rclpy
from rcl_interfaces.srv import GetParameters, ListParameters, SetParametersAtomically
from rclpy.parameter import Parameter, parameter_value_to_python
from rclpy.qos import qos_profile_sensor_data

PATIENCE = 240  # seconds; the first frame may have to compile on a busy machine


def as_ros(kind, plain):
    fields = {name: value for name, value in vars(plain).items() if name not in ("data", "header")}
    return kind(**fields, data=array.array("B", bytes(plain.data)))


class Peer:
    def __init__(self, folder):
        assert [name for _, name in socket.if_nameindex()] == ["lo"], "run this through confined.sh"
        rclpy.init(args=[])
        self.node = rclpy.create_node("peer")
        self.process = None
        self._log = folder / "node.log"
        self._heard = {}
        self._seconds = 1_700_000_000

    def start(self, *arguments):
        with self._log.open("w") as log:
            command = [sys.executable, "-m", "realtime", "ros", "--backend", "cpu", *map(str, arguments)]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)

    def close(self):
        if self.process:
            self.process.terminate()
            self.process.wait(PATIENCE)
        self.node.destroy_node()
        rclpy.shutdown()

    @property
    def log(self):
        return self._log.read_text()

    def wait_until(self, condition, meanwhile=lambda: None):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline and self.process.poll() is None, self.log
            meanwhile()
            pause = time.monotonic() + 0.1
            while time.monotonic() < pause:
                rclpy.spin_once(self.node, timeout_sec=0.02)

    def camera(self, kind, topic):
        """Best effort, as camera drivers are: a reliable subscriber would hear nothing."""
        return self.node.create_publisher(kind, topic, qos_profile_sensor_data)

    def listen(self, kind, topic, qos=10):
        heard = self._heard[topic] = {}
        self.node.create_subscription(kind, topic, lambda got: heard.update({got.header.stamp.sec: got}), qos)
        return heard

    def exchange(self, camera, message, *topics):
        """Publish until each topic answers under the same header. Smoothing has settled by each call."""
        self._seconds += 5
        message.header.stamp.sec, message.header.stamp.nanosec = self._seconds, 123456789
        message.header.frame_id = f"optical_{self._seconds}"
        self.wait_until(
            lambda: all(self._seconds in self._heard[topic] for topic in topics),
            lambda: camera.publish(message),
        )
        answers = [self._heard[topic][self._seconds] for topic in topics]
        assert all(answer.header == message.header for answer in answers)
        return answers

    def _call(self, service, name, **fields):
        client = self.node.create_client(service, f"/evenlight/{name}")
        self.wait_until(client.service_is_ready)
        futures = []  # a reply can be lost while the two ends are still finding each other
        self.wait_until(
            lambda: any(future.done() for future in futures),
            lambda: futures.append(client.call_async(service.Request(**fields))),
        )
        self.node.destroy_client(client)
        return next(future for future in futures if future.done()).result()

    def set(self, **values):
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        return self._call(SetParametersAtomically, "set_parameters_atomically", parameters=parameters).result

    def parameters(self):
        names = self._call(ListParameters, "list_parameters").result.names
        values = self._call(GetParameters, "get_parameters", names=names).values
        return dict(zip(names, map(parameter_value_to_python, values), strict=True))
