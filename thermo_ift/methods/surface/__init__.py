"""Methods for the tension of a liquid against its vapour or air."""
