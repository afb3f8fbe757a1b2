"""Dissolved salts, as a correction to any method."""
