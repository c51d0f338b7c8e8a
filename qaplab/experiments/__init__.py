"""Many runs at once, and the papers' tables."""

from qaplab.experiments.reproduction import reproduce

__all__ = ["reproduce"]
