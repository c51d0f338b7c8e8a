"""What a `Problem` is made of: checked numbers, names, constraints and distances; its costs, size and description."""
