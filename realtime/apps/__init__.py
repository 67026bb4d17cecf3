"""The programs that join sources, the pipeline and sinks."""
