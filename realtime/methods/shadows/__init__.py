"""Finding shadows and taking them out: edges and reintegration (Lu 2006, 5.3), and whole regions."""
