"""Finding shadows and taking them out."""
