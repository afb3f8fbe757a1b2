"""The regressions that rebuild the shipped tables from a folder of measurements."""
