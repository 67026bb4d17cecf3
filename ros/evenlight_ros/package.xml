<?xml version="1.0"?>
<package format="3">
  <name>evenlight_ros</name>
  <version>1.0.0</version>
  <description>Launches the Evenlight node, which takes the light out of a camera's images.</description>
  <maintainer email="maintainers@evenlight.invalid">The Evenlight maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>launch_xml</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
