"""The parameters of salts, acids, ionic liquids and polymer + salt systems."""
