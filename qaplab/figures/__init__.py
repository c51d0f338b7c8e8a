"""Showing things, without pyplot and its global state. These modules load matplotlib or pandas."""
