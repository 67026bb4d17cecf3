"""The Python API for arrays: `Pipeline` runs stages over frames, and gives a `Result` for each."""
