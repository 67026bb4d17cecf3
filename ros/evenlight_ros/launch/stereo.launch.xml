<launch>
  <arg name="left" default="/left/image_rect"/>
  <arg name="right" default="/right/image_rect"/>
  <arg name="preset" default="features" description="A preset or a YAML file"/>
  <arg name="evenlight" default="evenlight" description="The program, if it is not on the PATH"/>

  <node exec="$(var evenlight)" name="evenlight" args="ros" output="screen">
    <param name="preset" value="$(var preset)"/>
    <remap from="left" to="$(var left)"/>
    <remap from="right" to="$(var right)"/>
  </node>
</launch>
