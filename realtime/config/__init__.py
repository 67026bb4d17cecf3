"""Configs and camera profiles: reading, checking and saving them."""
