"""Backends hold a frame and apply corrections to it."""
