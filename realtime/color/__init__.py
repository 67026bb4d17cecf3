"""Transfer curves, log chromaticity and black-body light."""
