"""Shader passes through vispy gloo: one module for each kind of correction."""
