"""The names that `method=` takes for the shipped methods, and the names of the corrections."""

WANG_ANDERKO = "WANG_ANDERKO"
MONOLAYER = "MONOLAYER"
LINEAR_MOLE = "LINEAR_MOLE"
LINEAR_VOLUME = "LINEAR_VOLUME"
BUTLER = "BUTLER"
REDLICH_KISTER = "REDLICH_KISTER"
DGT = "DGT"
GAS_ADSORPTION = "GAS_ADSORPTION"
PARACHOR = "PARACHOR"

SALTS = "salts"
PRESSURE = "pressure"
