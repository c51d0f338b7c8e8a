"""A problem as searches and proofs see it, without the pins, spare places and units that its author thinks in."""
