"""Corrects recorded footage shot by shot, with later frames in view."""
