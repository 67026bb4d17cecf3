"""ROS image messages to arrays and back. Works on the fields alone, so it needs no ROS installed."""
