"""The parameters of the tension between two liquids."""
