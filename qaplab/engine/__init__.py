"""What runs a method.

A method is a compiled step, which `loop` repeats, or a generator of `stages`. `heuristic/` makes a step of a
user's function. `solver` advances either a slice at a time, and `steps` is what `observe` shows of that.
"""
