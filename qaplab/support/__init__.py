"""What every layer needs: checks on input, names, constraints, memory, garbage, folders and progress bars."""
