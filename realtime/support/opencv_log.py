"""OpenCV's own log, which is kept off the terminal."""


def silence_opencv() -> None:
    """Its warnings quote URLs whole, and repeat what our own messages say."""
    import cv2

    getattr(cv2.utils, "logging", cv2).setLogLevel(0)  # its place depends on the release
