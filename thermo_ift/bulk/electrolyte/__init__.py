"""Activities in solutions of salts and acids."""
