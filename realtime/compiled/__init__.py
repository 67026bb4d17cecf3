"""What every Numba kernel shares: compilation, threads and vectorisable arithmetic."""
