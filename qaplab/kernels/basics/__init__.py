"""What every kernel needs: compiling, random numbers, vectors, the standard form and a run's counters."""
