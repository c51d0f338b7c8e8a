"""A run as plain data, for a view to play. It needs only NumPy."""
