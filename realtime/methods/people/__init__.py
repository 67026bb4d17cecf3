"""The people in view: where each is, and the light on each."""
