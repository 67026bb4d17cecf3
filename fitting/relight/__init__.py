"""Fits the network that turns a shadow mask into the light to give back. Start from fit.py."""
