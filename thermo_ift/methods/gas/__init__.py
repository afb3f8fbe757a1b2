"""Liquids under a gas and under pressure: water and brine, oils, and the live oil against the water."""
