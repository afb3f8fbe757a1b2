"""Physical constants, in SI units."""

R = 8.31446261815324  # J/(mol K)
AVOGADRO = 6.02214076e23  # 1/mol
T_ROOM = 298.15  # K
WATER_MASS = 0.01801528  # kg/mol
MILLINEWTON = 1e-3  # N
