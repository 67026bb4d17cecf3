"""Log chromaticity with the light projected out (Ebner 2009, section 4; Lu 2006, chapters 3 to 5)."""
