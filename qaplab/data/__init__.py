"""Where problems come from: the catalogue, generators and files."""
