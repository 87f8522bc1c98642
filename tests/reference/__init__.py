"""Plain NumPy versions of the algorithms, as oracles."""
