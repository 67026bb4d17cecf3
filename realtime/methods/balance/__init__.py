"""Everyday white balance: a fitted estimate of the light, followed over time. It follows no one paper."""
