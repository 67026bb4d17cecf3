"""Where a live run sends its results, each on a thread of its own."""
