"""Fits the scene network. Start from fit.py."""
