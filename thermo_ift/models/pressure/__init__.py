"""The equations of liquids under a gas."""
