"""Equations alone, from the papers and from this project: arrays in, arrays out, and no look-ups."""
