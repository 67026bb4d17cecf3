"""Estimators of the light, one a file: pure functions on linear RGB arrays."""
