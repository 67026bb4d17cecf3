"""Flash and no-flash pairs (Lu 2006, chapter 6): pure functions on linear RGB arrays."""
