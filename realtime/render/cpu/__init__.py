"""Numba kernels: one module for each kind of correction."""
