"""The mutual solubility of two liquids, as NRTL parameters."""
