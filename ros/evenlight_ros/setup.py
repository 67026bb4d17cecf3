"""For colcon. The node itself comes from `pip install`, since ROS packages none of its libraries."""

from setuptools import setup

NAME = "evenlight_ros"

setup(
    name=NAME,
    version="1.0.0",
    packages=[],
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/launch", ["launch/camera.launch.xml", "launch/stereo.launch.xml"]),
    ],
)
