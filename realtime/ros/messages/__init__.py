"""Image and CompressedImage messages, to and from arrays. They need neither ROS nor rosbags."""
