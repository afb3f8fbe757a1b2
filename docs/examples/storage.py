"""CO2 storage with depth: the tension of CO2 against a formation brine, and the pressure that a caprock holds."""

import numpy as np

import thermo_ift as ift

depth = np.arange(500, 3001, 500)  # m
T = 288.15 + 0.03 * depth  # K, on a gradient of 30 K/km
P = 101325 + 1070 * 9.81 * depth  # Pa, hydrostatic
brine = {"NaCl": 1.8, "CaCl2": 0.2}  # mol/kg, illustrative
pore_radius = 20e-9  # m, of the caprock's widest connected throats; illustrative

result = ift.LiquidVapor(["water"]).interface(T, P, gas="CO2", salts=brine)
entry_pressure = 2 * result.sigma / pore_radius  # Pa, by Young and Laplace, for a rock that the brine wets fully

print("depth, m   T, C   P, MPa   tension, mN/m   entry pressure, MPa")
for row in zip(
    depth, T - 273.15, P / 1e6, result.sigma * 1e3, result.uncertainty * 1e3, entry_pressure / 1e6, strict=True
):
    print("{:8.0f} {:6.0f} {:8.1f} {:7.1f} +/- {:.1f} {:14.1f}".format(*row))
