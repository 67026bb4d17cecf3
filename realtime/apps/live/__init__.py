"""The live loop: a source, the pipeline and the outputs, with or without a window."""
