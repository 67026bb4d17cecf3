"""Live sources: cameras, network streams, and recordings played at their own pace."""
