"""Makes the fitted models."""

import realtime  # noqa: F401  It must turn off ONNX Runtime's telemetry before a fit imports that.
