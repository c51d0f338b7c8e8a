"""Lower bounds, and proofs by branch and bound.

`terms` puts a problem in the form that the rest use, and `classic` has the bounds that are formulas.
`ascent` raises the bound of one of the `nodes`, `tree` branches, `symmetry` spares it mirror images,
and `frontier` keeps the nodes that are open.
"""

from qaplab.exact.proof import lower_bound, prove

__all__ = ["lower_bound", "prove"]
