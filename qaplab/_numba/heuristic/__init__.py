"""Compiling a `@qaplab.heuristic`.

`compiling` copies the function and its helpers, and `binding` gives them a compiled `search`. `safeguards` makes
them behave as Python would, `differences` notices where they do not, and `errors` rewords numba's.
"""
