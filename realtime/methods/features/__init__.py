"""A picture for trackers, matchers and tag readers, much the same under any light."""
