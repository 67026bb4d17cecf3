"""Bag files, read and written through rosbags, with scans of our own for what it cannot open."""

from realtime.support.errors import import_extra

import_extra("rosbags.interfaces", extra="ros", purpose="reading a bag")
