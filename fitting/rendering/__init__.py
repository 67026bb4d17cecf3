"""Renders rooms and yards, one pass for each light. Start from render.py."""
