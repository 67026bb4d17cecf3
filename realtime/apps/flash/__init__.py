"""Flash pairs on disk: reading one, and correcting it."""
