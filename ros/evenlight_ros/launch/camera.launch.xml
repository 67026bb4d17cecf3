<launch>
  <arg name="image" default="/camera/image_raw"/>
  <arg name="preset" default="features" description="A preset or a YAML file"/>
  <arg name="evenlight" default="evenlight" description="The program, if it is not on the PATH"/>

  <node exec="$(var evenlight)" name="evenlight" args="ros" output="screen">
    <param name="preset" value="$(var preset)"/>
    <remap from="image" to="$(var image)"/>
  </node>
</launch>
