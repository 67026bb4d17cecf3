"""The network that reads what exposure and tone curve a picture needs."""
