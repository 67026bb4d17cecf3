"""`evenlight estimate`: reports and plots the light in a file."""
