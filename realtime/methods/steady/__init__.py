"""Removes flicker, and nothing else."""
