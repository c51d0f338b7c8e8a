"""Instances made from a seed."""

from qaplab.data.generators import clustered, grid, planted, regular

__all__ = ["clustered", "grid", "planted", "regular"]
