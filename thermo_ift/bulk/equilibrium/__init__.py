"""Phase equilibrium: the stability test, and the split of a feed into two liquids."""
