"""The programs behind the commands. They join media to a `Pipeline`."""
