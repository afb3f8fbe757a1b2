"""Methods for the tension between two liquids."""
