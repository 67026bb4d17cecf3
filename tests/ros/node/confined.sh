#!/bin/sh
# Runs a command where ROS can reach nothing but this machine's loopback. DDS multicasts by default,
# so it gets a network with no other interface, and its own shared memory. No process outlives it.
set -eu
FASTDDS_DEFAULT_PROFILES_FILE="$(cd "$(dirname "$0")" && pwd)/loopback.xml"
export FASTDDS_DEFAULT_PROFILES_FILE
export RMW_IMPLEMENTATION=rmw_fastrtps_cpp ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
unset ROS_STATIC_PEERS ROS_DISCOVERY_SERVER
exec unshare --map-root-user --net --mount --pid --fork --kill-child \
    sh -c 'ip link set lo up && mount -t tmpfs shm /dev/shm && "$@"' sh "$@"
