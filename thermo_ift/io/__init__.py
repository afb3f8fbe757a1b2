"""Users' files: reading and writing tables, and the units in them."""
