"""The parameters of a mixture's surface tension."""
