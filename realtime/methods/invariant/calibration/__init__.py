"""A camera's invariant angle and sharpening, from charts or curves (Lu 2006, chapter 3)."""
