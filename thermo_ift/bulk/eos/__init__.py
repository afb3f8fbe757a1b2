"""Equations of state, and the coexistence of their phases."""
