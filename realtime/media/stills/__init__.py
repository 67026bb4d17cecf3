"""Picture files and numbered sequences of them, with their depth, alpha and metadata."""
