"""The network that reads the light on a face."""
