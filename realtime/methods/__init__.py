"""A folder for each method: its arithmetic, stage, settings and weights. Beside them is what they share."""
