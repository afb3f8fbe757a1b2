"""The regressions on the tensions of brines."""
