"""The three ways to make a camera profile: from footage, chart photos or sensitivity curves."""
