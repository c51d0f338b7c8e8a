"""What drives a method between `solve` and the compiled loop."""
