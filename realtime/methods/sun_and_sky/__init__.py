"""Sunlight and skylight from one surface under both (Kawakami, Ikeuchi and Tan 2005)."""
