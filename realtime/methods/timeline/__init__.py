"""One sense of time for every stage: what changed, when to estimate, and how to follow."""
