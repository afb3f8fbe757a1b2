"""Figures, drawn from plain arrays in SI units. matplotlib is optional, and is imported when a figure is made."""
