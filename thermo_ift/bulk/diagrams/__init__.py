"""Phase diagrams of two liquids."""
