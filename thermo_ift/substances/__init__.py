"""What a name stands for: a substance, its class, its structure and its pure properties."""
