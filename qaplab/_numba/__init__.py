"""Every use of numba's internals. `python -m benchmarks.internals` shows what each buys.

- `compiler`, `references` and `cache` shorten the wait for a kernel; `intrinsics` has vectors and an atomic counter.
- `heuristic/` compiles users' methods.
"""
