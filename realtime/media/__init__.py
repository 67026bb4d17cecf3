"""Frames in and out: files, cameras, streams and live outputs. Each reader lies beside its writer."""
