"""Adjacency lists, and two ways to find the best swap without looking at all of them."""
