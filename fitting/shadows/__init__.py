"""Fits the network that finds shadows. Start from fit.py."""
