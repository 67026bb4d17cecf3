"""Conversion: `plan` turns arguments into jobs, `single` does one, and `archive` runs many."""
