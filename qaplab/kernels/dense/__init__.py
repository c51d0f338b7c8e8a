"""The move table, and the structures that are built on it."""
