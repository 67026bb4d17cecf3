"""Stages: a method, its settings and its memory, giving a correction for each frame."""
