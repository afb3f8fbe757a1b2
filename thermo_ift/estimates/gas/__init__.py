"""The parameters of gases: their adsorption on water, their solubility in it, and their kijs on a cubic."""
