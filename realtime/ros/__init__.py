"""All of ROS: image messages, bags and the node."""
