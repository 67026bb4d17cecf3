"""The ROS 2 node. rclpy comes with ROS, not with an extra."""

from realtime.support.errors import EvenlightError

try:
    import geometry_msgs.msg  # noqa: F401
    import rclpy  # noqa: F401
    import sensor_msgs.msg  # noqa: F401
except ImportError as error:
    raise EvenlightError(
        f"the node needs ROS 2 ({str(error).splitlines()[0]}); source its setup.bash, "
        "and install Evenlight with the Python that ROS uses"
    ) from error
