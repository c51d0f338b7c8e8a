"""Populations of plans, and the children that improve them."""
