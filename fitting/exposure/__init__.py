"""Fits the network that tells how much light a picture lacks. Start from fit.py."""
