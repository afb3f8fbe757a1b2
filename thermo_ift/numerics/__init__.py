"""Numerical tools that know no chemistry: array types, root finding, minimisation and interpolation."""
