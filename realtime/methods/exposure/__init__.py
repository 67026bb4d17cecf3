"""Evens out dim, side-lit and backlit pictures, and the colour of the light on a person."""
