"""The split of a few components as generated straight-line code. It changes the speed, and not the answer."""
