"""Argument handling. Commands import heavy modules only when they run, so that help is quick."""
