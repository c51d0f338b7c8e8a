"""Instances made from a seed."""

from qaplab.instances.generators import clustered, grid, planted, regular

__all__ = ["clustered", "grid", "planted", "regular"]
