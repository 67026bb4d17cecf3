"""Flash pairs on disk: correcting one, and training a camera profile on several."""
