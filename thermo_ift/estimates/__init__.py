"""The parameters for the substances at hand: the user's own, else from the tables, else estimated."""
