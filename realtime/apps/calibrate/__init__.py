"""Makes a camera profile: its angle from footage, charts or curves, and its flash block from flash pairs."""
