"""The kinds of correction, and the backends that hold a frame and apply them: cpu/ and gpu/."""
