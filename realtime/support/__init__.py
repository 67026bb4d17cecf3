"""Small things that every layer shares: errors, notices, atomic writes, array types, checked settings."""
