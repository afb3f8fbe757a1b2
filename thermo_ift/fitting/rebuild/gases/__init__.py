"""The regressions on tensions under a gas, and on the solubilities of gases."""
