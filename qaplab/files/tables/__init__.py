"""Spreadsheets: first their cells, then the shape that those make, then the problem."""
