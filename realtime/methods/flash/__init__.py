"""Flash and no-flash pairs, and strobes (Lu 2006, chapter 6)."""
