"""Density gradient theory as a method, for either kind of interface."""
