"""The surface tensions of pure liquids."""
