"""Dissolved salts: the corrections that they make to any method, and the two liquids that a salt itself parts."""
